// What the banner, the report and the shim say about the targets that a set of bindings is right for.
import guard from "../../../templates/forwarding/target-guard.hbs";
import type { SourceLocation } from "../../diagnostics/diagnostic.js";
import { targetCondition } from "../../target/platform-macros.js";
import { TARGETS, type Target } from "../../target/targets.js";
import { GENERATED_MARK, type Portability } from "../output.js";
import { template } from "../template.js";
import type { Dependency } from "./dependencies.js";

const NAMED_IN_BANNER = 3;

interface GuardView {
  readonly conditions: readonly string[];
  readonly module: string;
  readonly target: string;
}

const renderGuard = template<GuardView>(guard);

/** `cleared` are the targets for which the headers were read too, with the same result. */
export function portabilityOf(
  dependencies: readonly Dependency[],
  cleared: readonly Target[] | undefined,
  portable: (location: SourceLocation) => SourceLocation,
): Portability {
  const left = dependencies.flatMap(({ subject, location, targets }) => {
    const triples = targets.flatMap((target) => (cleared?.includes(target) ? [] : target.triple));
    return triples.length > 0 ? { subject, targets: triples, location: portable(location) } : [];
  });
  const targets = TARGETS.map(({ triple }) => triple).filter(
    (triple) => !left.some((each) => each.targets.includes(triple)),
  );
  return { portable: left.length === 0, targets, compared: cleared !== undefined, dependencies: left };
}

/** The first lines of each generated file, without comment marks. */
export function bannerText(source: string, module: string, target: Target, portability: Portability): string {
  const { portable, targets, dependencies } = portability;
  if (portable) return `${GENERATED_MARK}. Do not edit.\nSource: ${source}\nPortable: it is the same for every target.`;
  const others = targets.filter((triple) => triple !== target.triple);
  const named = dependencies.slice(0, NAMED_IN_BANNER).map(({ subject }) => subject);
  const more = dependencies.length > named.length ? `, and more that ${module}.report.json lists` : "";
  return [
    `${GENERATED_MARK} for ${target.triple}. Do not edit.`,
    `Source: ${source}`,
    `It depends on the target, through ${named.join(", ")}${more}.`,
    ...(others.length > 0 ? [`It is also right for ${others.join(", ")}.`] : []),
  ].join("\n");
}

/** C text that stops a build for any other target. */
export function targetGuard(module: string, target: Target, { portable, targets }: Portability): string {
  const conditions = TARGETS.filter(({ triple }) => targets.includes(triple)).map(targetCondition);
  return portable ? "" : renderGuard({ conditions, module, target: target.triple });
}
