// Writes the C header for a model that was read from Fortran.
import headerTemplate from "../../../templates/c/header.h.hbs";
import { diagnostic, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { displayText } from "../../diagnostics/read-text.js";
import { asCParameter } from "../../model/c-view.js";
import type {
  AliasDeclaration,
  Declaration,
  EnumDeclaration,
  Model,
  RecordDeclaration,
} from "../../model/declarations.js";
import type { FunctionDeclaration, VariableDeclaration } from "../../model/declarations.js";
import { portableLocations } from "../../model/model-json.js";
import { TypeTable } from "../../model/type-table.js";
import { componentTypes, sameType, signatureOf, type Type } from "../../model/types.js";
import { GENERATED_MARK, withReport, type Generated, type ReportEntry } from "../output.js";
import { template } from "../template.js";
import { C_KEYWORDS, C_LIBRARY, CPLUSPLUS_KEYWORDS, freeNames, POSIX_FUNCTIONS } from "../names/c-names.js";
import { HeaderTypes, type ComplexTypedef } from "./header-types.js";

type Linked = FunctionDeclaration | VariableDeclaration;
type TypeDeclaration = RecordDeclaration | EnumDeclaration | AliasDeclaration;

interface Item {
  /** A whole comment, or nothing. */
  readonly doc: string | undefined;
  readonly text: string;
  readonly isCOnly?: boolean;
}

interface Aggregate {
  readonly doc: string | undefined;
  readonly name: string | undefined;
  readonly members: readonly Item[];
}

interface HeaderView {
  readonly banner: string;
  readonly guard: string;
  readonly module: string;
  readonly includes: readonly string[];
  readonly complexes: readonly ComplexTypedef[];
  readonly nativeComplexes: readonly ComplexTypedef[];
  readonly usesInt128: boolean;
  readonly usesFloat128: boolean;
  readonly enums: readonly Aggregate[];
  readonly structs: readonly Aggregate[];
  readonly items: readonly Item[];
}

const render = template<HeaderView>(headerTemplate);

/** `model` holds the selected declarations and the types that they need. */
export function generateHeaderFiles(model: Model, module: string, diagnostics: Diagnostic[]): Generated {
  const table = TypeTable.of(model);
  const { declarations, target } = model;
  const linked = declarations.filter(
    (declaration) => declaration.kind === "function" || declaration.kind === "variable",
  );
  const owners = labelOwners(linked);
  const typeDeclarations = inDependencyOrder(declarations, table);
  const enums = typeDeclarations.filter((declaration) => declaration.kind === "enum");

  // Types, enumerators and labels share one name space, in which a label cannot give way.
  const named = typeDeclarations.filter((declaration) => declaration.kind === "alias" || declaration.tag !== undefined);
  const enumerators = enums.flatMap((declaration) => declaration.enumerators);
  const wanted = [
    ...named.map((declaration) => (declaration.kind === "alias" ? declaration.name : declaration.tag!)),
    ...enumerators.map(({ name }) => name),
  ];
  const given = freeNames(wanted, (name) => owners.has(name) || C_LIBRARY.has(name));
  const nameOf = new Map<object, string>([...named, ...enumerators].map((item, index) => [item, given[index]!]));
  const types = new HeaderTypes(
    table,
    module,
    new Map(named.map((item) => [item.kind === "alias" ? item.name : item.id, nameOf.get(item)!])),
  );

  const enumViews = enums
    .filter((declaration) => declaration.enumerators.length > 0)
    .map((declaration): Aggregate => {
      const members = declaration.enumerators.map((enumerator) => {
        // The magnitude of the lowest `int` is not an `int`.
        const value = enumerator.value === -(2n ** 31n) ? "-2147483647 - 1" : enumerator.value;
        return { doc: comment(enumerator.doc, "  "), text: `${nameOf.get(enumerator)!} = ${value}` };
      });
      return { doc: comment(declaration.doc), name: nameOf.get(declaration), members };
    });
  const structs = typeDeclarations
    .filter((declaration) => declaration.kind === "record")
    .map((record): Aggregate => {
      const names = types.localNames(record.fields!.map(({ name }) => name!));
      const members = record.fields!.map(({ type, doc }, index) => ({
        doc: comment(doc, "  "),
        text: types.declare(type, names[index]!),
      }));
      return { doc: comment(record.doc), name: nameOf.get(record), members };
    });
  const emptyEnums = enums.filter(
    (declaration) => declaration.enumerators.length === 0 && declaration.tag !== undefined,
  );
  const callbacks = typeDeclarations.filter((declaration) => declaration.kind === "alias");
  const items: Item[] = [
    ...callbacks.map((alias) => ({
      doc: comment(alias.doc),
      text: types.prototype(signatureOf(alias.target)!, `(*${nameOf.get(alias)!})`, "typedef "),
    })),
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
  const text = render({
    banner: `${GENERATED_MARK} from Fortran, for ${target.triple}. Do not edit.`,
    guard: `ISOBIND_${module.toUpperCase()}_H`,
    module,
    includes: [...types.includes].sort(),
    complexes: [...types.complexes.values()],
    nativeComplexes: [...types.nativeComplexes.values()],
    usesInt128: types.extensions.has("__int128"),
    usesFloat128: types.extensions.has("_Float128"),
    enums: [
      ...enumViews,
      ...emptyEnums.map((declaration) => ({ doc: undefined, name: nameOf.get(declaration), members: [] })),
    ],
    structs,
    items,
  });

  const entries = declarations.flatMap((declaration) => entriesFor(declaration, nameOf, owners));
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

function entriesFor(
  declaration: Declaration,
  nameOf: ReadonlyMap<object, string>,
  owners: ReadonlyMap<string, Linked>,
): ReportEntry[] {
  const { location } = declaration;
  const typeEntry = (name: string): ReportEntry => ({
    kind: "type",
    name,
    status: "bound",
    generatedName: nameOf.get(declaration),
    location,
  });
  switch (declaration.kind) {
    case "function":
    case "variable": {
      const { kind, name, label } = declaration;
      const why = whySkipped(declaration, owners);
      const notes = CPLUSPLUS_KEYWORDS.has(label) ? ["its label is a keyword of C++, so only C sees it"] : undefined;
      return [
        why
          ? { kind, name, status: "skipped", location, ...why }
          : { kind, name, status: "bound", generatedName: label, location, notes },
      ];
    }
    case "alias":
      return [typeEntry(declaration.name)];
    case "record":
      return [typeEntry(declaration.tag!)];
    case "enum":
      return [
        ...(declaration.tag === undefined ? [] : [typeEntry(declaration.tag)]),
        ...declaration.enumerators.map((enumerator): ReportEntry => {
          return {
            kind: "enumerator",
            name: enumerator.name,
            status: "bound",
            generatedName: nameOf.get(enumerator),
            location: enumerator.location,
          };
        }),
      ];
    case "unsupported":
      return [
        {
          kind: "declaration",
          name: declaration.name,
          status: "skipped",
          location,
          reason: declaration.reason,
          remedy: declaration.remedy,
        },
      ];
    default:
      return [];
  }
}

/** Modules come in any order, but C needs a type before its first use. */
function inDependencyOrder(declarations: readonly Declaration[], table: TypeTable): TypeDeclaration[] {
  const ordered = new Set<TypeDeclaration>();
  const aliases = new Map(
    declarations.flatMap((declaration) => (declaration.kind === "alias" ? [[declaration.name, declaration]] : [])),
  );
  const visitType = (type: Type): void => {
    const declaration = type.kind === "alias" ? aliases.get(type.name) : "id" in type ? table.tag(type.id) : undefined;
    if (declaration) visit(declaration);
    else componentTypes(type).forEach(visitType);
  };
  const visit = (declaration: TypeDeclaration): void => {
    if (ordered.has(declaration)) return;
    if (declaration.kind === "alias") visitType(declaration.target);
    if (declaration.kind === "record") for (const { type } of declaration.fields!) visitType(type);
    ordered.add(declaration);
  };
  for (const declaration of declarations) {
    if (declaration.kind === "record" || declaration.kind === "enum" || declaration.kind === "alias")
      visit(declaration);
  }
  return [...ordered];
}

/** The user's text must not end the comment, start another, or form a trigraph or a line splice. */
function comment(doc: string | undefined, indent = ""): string | undefined {
  if (doc === undefined) return undefined;
  const safe = displayText(doc)
    .replace(/(?!\n)[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, " ")
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ");
  const lines = safe.split("\n").map((line) => line.trimEnd().replace(/\\$/, "\\."));
  if (lines.length === 1) return `${indent}/** ${lines[0]!} */`;
  return ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].map((line) => indent + line).join("\n");
}
