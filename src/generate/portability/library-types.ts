// The types that a library takes from the C library, whose definitions differ from target to target.
import type { Declaration, Model } from "../../model/declarations.js";
import { memo } from "../../model/memo.js";
import { standardInteger } from "../../model/retarget.js";
import { typesIn } from "../../model/selection.js";
import type { TypeTable } from "../../model/type-table.js";
import { arrayShape, componentTypes, resolve, signatureOf, type Type } from "../../model/types.js";
import { libraryStruct } from "../../target/c-library/facts.js";
import { integerBytes } from "../../target/c-types.js";
import { BY_TARGET, type Dependencies } from "./dependencies.js";

/** These have a kind of their own in Fortran, or are only passed on. */
const SAME_EVERYWHERE = /^(size_t|ptrdiff_t|u?int(ptr|max|(_least)?\d+|_fast(8|64))_t|va_list|FILE)$/;

export type IsSystem = (declaration: Declaration) => boolean;

/**
 * Leaves out what only this machine's C library would put into bindings: its comments, and the inside of its `FILE`,
 * which C too only lets programs point at.
 */
export function withoutLibraryDetail(model: Model, types: TypeTable, isSystem: IsSystem): Model {
  const isBorrowed = (declaration: Declaration): boolean => !declaration.own && isSystem(declaration);
  const stream = model.declarations.find((each) => each.kind === "alias" && each.name === "FILE" && isBorrowed(each));
  const record = stream?.kind === "alias" ? types.recordOf(stream.target) : undefined;
  const isStream = memo((type: Type) => types.recordOf(arrayShape(type).element) === record);
  const holdsStream = (declaration: Declaration): boolean =>
    declaration.kind !== "alias" &&
    !isBorrowed(declaration) &&
    typesIn(declaration).some((type) => {
      const signature = signatureOf(type);
      return signature ? componentTypes(signature).some(isStream) : isStream(type);
    });
  const isOpaque = record && !record.own && !model.declarations.some(holdsStream);
  const declarations = model.declarations.map((declaration): Declaration => {
    if (declaration.kind === "alias")
      return declaration.doc && isBorrowed(declaration) ? { ...declaration, doc: undefined } : declaration;
    return isOpaque && declaration === record ? { ...record, doc: undefined, fields: undefined } : declaration;
  });
  return { ...model, declarations };
}

export function addLibraryTypes(
  dependencies: Dependencies,
  selected: readonly Declaration[],
  types: TypeTable,
  isSystem: IsSystem,
): void {
  const systemNames = new Set(selected.filter(isSystem).map((each) => ("id" in each ? each.id : each.name)));
  // A subject is listed at its first place, so a second visit would add nothing.
  const visited = new Set<Type>();
  const visit = (type: Type, user: Declaration): void => {
    if (type.kind !== "function" && visited.size === visited.add(type).size) return;
    const name = type.kind === "alias" ? type.name : "id" in type ? type.id : undefined;
    if (name === undefined) {
      if (type.kind === "foreign") dependencies.compare(`the type \`${type.spelling}\``, user, BY_TARGET);
      componentTypes(type).forEach((part) => visit(part, user));
    } else if (systemNames.has(name)) {
      const isHeld = name === "FILE" && types.extentOf(type) !== undefined;
      if (isHeld || !SAME_EVERYWHERE.test(name)) compareType(name, type, user, dependencies);
    }
  };
  for (const declaration of selected) {
    if (!isSystem(declaration)) {
      for (const type of typesIn(declaration)) visit(type, declaration);
      // Its kind follows its name only where its size is right.
      if (declaration.kind === "alias" && standardInteger(declaration.name, types.target))
        dependencies.compare(`the library's own \`${declaration.name}\``, declaration, BY_TARGET);
    } else if (declaration.own) {
      dependencies.compare("the C library's own declarations", declaration, BY_TARGET, true);
    }
  }
}

function compareType(name: string, type: Type, user: Declaration, dependencies: Dependencies): void {
  const { target } = dependencies;
  const subject = `the type \`${name}\``;
  const [actual, tabled] = [resolve(type), standardInteger(name, target)];
  // A macro such as _FILE_OFFSET_BITS can change it.
  if (tabled && actual.kind === "integer" && actual.sizeBytes === integerBytes(tabled, target))
    dependencies.compare(subject, user, (each) => standardInteger(name, each)?.replace("unsigned ", ""));
  else dependencies.compare(subject, user, BY_TARGET, !tabled && !libraryStruct(name, target));
}
