// Applies the standard's rules of interoperability, which need no C.
import type { SourceLocation } from "../diagnostics/diagnostic.js";
import { boundIn, gapIn, withNeeds, type DerivedType, type FortranModel } from "../model/fortran.js";
import { obstaclesOf, typeObstacles, type Obstacle } from "../model/interoperability.js";
import type { Findings, Subject } from "./findings.js";
import { subjectOf } from "./labels.js";

/** Whether a derived type is interoperable, and if not, why. */
export interface TypeVerdict {
  readonly name: string;
  readonly location: SourceLocation;
  readonly bindC: boolean;
  /** Missing if a component is unresolved, and nothing else decides it. */
  readonly interoperable?: boolean;
  readonly causes: readonly { readonly cause: string; readonly remedy: string; readonly location: SourceLocation }[];
}

export function checkStandard(model: FortranModel, cNameOf: (type: DerivedType) => string, findings: Findings): void {
  const report = (subject: Subject, name: string, obstacles: readonly Obstacle[]): void => {
    for (const { code, cause, remedy, location, entity } of obstacles) {
      const definition =
        entity?.type.kind === "derived" && !entity.type.definition.bindC ? entity.type.definition : undefined;
      const related = definition ? [{ message: "declared without BIND(C)", location: definition.location }] : [];
      findings.report(subject, code, `\`${name}\` is not interoperable: ${cause}`, { location, related, help: remedy });
    }
  };
  for (const bound of boundIn(model)) report(subjectOf(bound), bound.name, obstaclesOf(bound));
  for (const type of model.types) {
    if (type.bindC)
      report({ kind: "type", symbol: cNameOf(type), location: type.location }, type.name, typeObstacles(type));
  }
}

export function verdictOn(type: DerivedType): TypeVerdict {
  const { name, location, bindC } = type;
  const causes = typeObstacles(type).map(({ cause, remedy, location }) => ({ cause, remedy, location }));
  const spoiled = [...withNeeds(type)].slice(1).find((inner) => obstaclesOf(inner).length > 0);
  if (spoiled)
    causes.push({
      cause: `it contains \`${spoiled.name}\`, which is not interoperable`,
      remedy: `mend \`${spoiled.name}\``,
      location: spoiled.location,
    });
  if (!bindC)
    causes.push({ cause: "it lacks BIND(C)", remedy: `declare it as \`type, bind(c) :: ${name}\``, location });
  return { name, location, bindC, interoperable: causes.length > 0 ? false : gapIn(type) ? undefined : true, causes };
}
