// C that compiles only if the sizes and offsets in a module are the compiler's own.
import prelude from "../../../templates/forwarding/prelude.hbs";
import probeTemplate from "../../../templates/typescript/probe.hbs";
import { spellC } from "../../model/c-spelling.js";
import type { Declaration } from "../../model/declarations.js";
import type { TypeTable } from "../../model/type-table.js";
import type { CPrelude } from "../forwarding.js";
import { template } from "../template.js";

interface ProbeView extends CPrelude {
  /** Of the members. */
  readonly names: readonly string[];
  readonly facts: readonly { readonly expression: string; readonly value: number }[];
}

const render = template<ProbeView>(probeTemplate, { prelude });

export function layoutProbe(
  selected: readonly Declaration[],
  types: TypeTable,
  includes: CPrelude,
): { text: string; count: number } {
  const names = new Set<string>();
  const facts = selected.flatMap((record) => {
    const layout = record.kind === "record" && types.nameOf(record) !== undefined && types.layoutOf(record);
    if (!layout) return [];
    const type = spellC({ kind: "record", id: record.id }, types);
    const members = types.namedFieldsOf(record).filter(({ field }) => field.widthBits === undefined);
    for (const { field } of members) names.add(field.name!);
    return [
      { expression: `sizeof(${type})`, value: layout.sizeBytes },
      ...members.map(({ field, offsetBits }) => ({
        expression: `offsetof(${type}, ${field.name!})`,
        value: offsetBits / 8,
      })),
    ];
  });
  names.delete("defined");
  return { text: render({ ...includes, names: [...names], facts }), count: facts.length };
}
