// Writes the C header for a model that was read from Fortran.
import headerTemplate from "../../../templates/c/header.h.hbs";
import { diagnostic, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { asCParameter } from "../../model/c-view.js";
import type { Declaration, FunctionDeclaration, Model, VariableDeclaration } from "../../model/declarations.js";
import { portableLocations } from "../../model/model-json.js";
import { TypeTable } from "../../model/type-table.js";
import { sameType, type Type } from "../../model/types.js";
import { C_KEYWORDS, C_LIBRARY, CPLUSPLUS_KEYWORDS, POSIX_FUNCTIONS } from "../names/c-names.js";
import { withReport, type Generated, type ReportEntry } from "../output.js";
import { template } from "../template.js";
import { comment } from "../syntax/c-comment.js";
import { FRAME_PARTIALS, HeaderFrame, type FrameView, type Item } from "../syntax/c-header-frame.js";

type Linked = FunctionDeclaration | VariableDeclaration;

const render = template<FrameView & { readonly items: readonly Item[] }>(headerTemplate, FRAME_PARTIALS);

const isLinked = (declaration: Declaration): declaration is Linked =>
  declaration.kind === "function" || declaration.kind === "variable";

/** `model` holds the selected declarations and the types that they need. */
export function generateHeaderFiles(model: Model, module: string, diagnostics: Diagnostic[]): Generated {
  const { declarations, target } = model;
  const linked = declarations.filter(isLinked);
  const owners = labelOwners(linked);
  const frame = new HeaderFrame(declarations, TypeTable.of(model), module, owners);
  const { types } = frame;
  const items: Item[] = [
    ...frame.callbacks(),
    ...linked
      .filter((declaration) => owners.get(declaration.label) === declaration && !whySkipped(declaration, owners))
      .map((declaration) => {
        const { label, doc } = declaration;
        const text =
          declaration.kind === "function"
            ? types.prototype(declaration.type, label)
            : `extern ${types.declare(declaration.type, label)}`;
        return { doc: comment(doc), text, isCOnly: CPLUSPLUS_KEYWORDS.has(label) };
      }),
  ];
  const text = render({ ...frame.view(), items });

  const entries = declarations.flatMap((declaration) =>
    isLinked(declaration) ? entryFor(declaration, owners) : frame.entriesFor(declaration),
  );
  for (const { name, status, reason, remedy, location } of entries) {
    if (status === "skipped")
      diagnostics.push(
        diagnostic("skipped-declaration", `\`${name}\` is not in the header: ${reason}`, {
          symbol: name,
          location,
          help: remedy,
        }),
      );
  }
  const portable = portableLocations(model);
  const listed = entries.map((entry) => ({ ...entry, location: portable(entry.location) }));
  return withReport([{ name: `${module}.h`, text }], {
    module,
    target: target.triple,
    declarations: listed,
    ignored: [],
  });
}

/** The declaration that stands for each label: the definition, else the first. */
function labelOwners(linked: readonly Linked[]): Map<string, Linked> {
  const owners = new Map<string, Linked>();
  const definitions = linked.filter((declaration) => declaration.kind === "function" && declaration.defined);
  for (const declaration of [...definitions, ...linked])
    if (!owners.has(declaration.label)) owners.set(declaration.label, declaration);
  return owners;
}

function whySkipped(
  declaration: Linked,
  owners: ReadonlyMap<string, Linked>,
): Pick<ReportEntry, "reason" | "remedy"> | undefined {
  const { label } = declaration;
  const owner = owners.get(label)!;
  if (C_KEYWORDS.has(label))
    return { reason: `its label \`${label}\` is a keyword of C`, remedy: "choose another with `name=`" };
  const isSystems = C_LIBRARY.has(label) || (owner.kind === "function" && POSIX_FUNCTIONS.has(label));
  if (isSystems && !(owner.kind === "function" && owner.defined))
    return { reason: "the C library declares it", remedy: "include the C library's own header" };
  const asInC = ({ type }: Linked): Type =>
    type.kind === "function" ? { ...type, parameters: type.parameters.map(asCParameter) } : type;
  // Each mention of a COMMON block has a struct of its own.
  const isSameBlock = owner.kind === "variable" && owner.name.toLowerCase() === declaration.name.toLowerCase();
  if (owner === declaration || isSameBlock || sameType(asInC(owner), asInC(declaration))) return undefined;
  return {
    reason: `\`${owner.name}\` has the same label and other types, and C allows one declaration`,
    remedy: "see whether they agree with `isobind check`",
  };
}

function entryFor(declaration: Linked, owners: ReadonlyMap<string, Linked>): ReportEntry {
  const { kind, name, label, location } = declaration;
  const why = whySkipped(declaration, owners);
  const notes = CPLUSPLUS_KEYWORDS.has(label) ? ["its label is a keyword of C++, so only C sees it"] : undefined;
  return why
    ? { kind, name, status: "skipped", location, ...why }
    : { kind, name, status: "bound", generatedName: label, location, notes };
}
