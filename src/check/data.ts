// Compares Fortran data with C data of any structure: in place, behind a pointer, or passed by value.
import { spellC } from "../model/c-spelling.js";
import { spellFortranType, spellShape } from "../model/fortran-spelling.js";
import type { DerivedType, Entity, FortranType } from "../model/fortran.js";
import { carrierOf, scalarRuns, type ScalarRun } from "../model/scalar-runs.js";
import { arrayShape, pointeeOf, resolve, type Type } from "../model/types.js";
import { counted, matchNames, quoteC, type Comparison, type Difference } from "./comparison.js";
import { compareScalars, contrast } from "./scalars.js";

const HANDLE_NAME = /^(c_?)?(p|ptr|handle|obj|object|data|impl|self|this)$/i;

const product = (numbers: readonly (number | undefined)[]): number =>
  numbers.reduce<number>((total, number) => total * (number ?? NaN), 1);

/** The component of a type that has just one, which is a scalar. Such a type can stand for it. */
function soleComponent(type: FortranType): Entity | undefined {
  const [first, second] = type.kind === "derived" && type.definition.bindC ? type.definition.components : [];
  return second || first?.shape ? undefined : first;
}

/** Whether it is an address, or a type that only wraps one. */
export function isAddress(type: FortranType): boolean {
  const inner = soleComponent(type)?.type ?? type;
  return inner.kind === "c_ptr" || inner.kind === "c_funptr";
}

/** Whether a derived type has the very members of a record, so that it is no mere handle for it. */
export function mirrors(type: FortranType, cType: Type, { types }: Comparison): boolean {
  const members = types.recordOf(cType)?.fields?.map(({ name }) => name);
  if (type.kind !== "derived" || members?.length !== type.definition.components.length) return false;
  return !matchNames(
    type.definition.components.map(({ name }) => name),
    members,
  ).includes(-1);
}

function isBytes(type: FortranType): boolean {
  return type.kind === "intrinsic" && type.kindValue === 1 && type.category !== "logical";
}

/** Whether every scalar of C has one like it in Fortran at its offset, or lies in an array of bytes. */
export function covers(runs: readonly ScalarRun[], cRun: ScalarRun): boolean {
  const overlapping = runs.filter((run) => run.startBytes < cRun.endBytes && run.endBytes > cRun.startBytes);
  if (cRun.class === "opaque") return overlapping.length > 0;
  let reached = cRun.startBytes;
  for (const run of overlapping) {
    const isAlike = run.class === cRun.class && run.elementBytes === cRun.elementBytes;
    const isRaw = run.class === "integer" && run.elementBytes === 1;
    if (
      run.startBytes > reached ||
      !(isRaw || (isAlike && (run.startBytes - cRun.startBytes) % run.elementBytes === 0))
    )
      return false;
    reached = run.endBytes;
  }
  return reached >= cRun.endBytes;
}

/** Whether two types have the same size and the same scalars, however these are grouped. */
function haveSameScalars(own: Type, cType: Type, { view, types }: Comparison): boolean {
  const runs = scalarRuns(own, view.types);
  const isSameSize = view.types.extentOf(own)?.sizeBytes === types.extentOf(cType)?.sizeBytes;
  return isSameSize && scalarRuns(cType, types).every((cRun) => covers(runs, cRun));
}

/** Whether both consist of one and the same scalar type throughout, so that an array of one is an array of the other. */
function haveSameElement(own: Type, cType: Type, { view, types }: Comparison): boolean {
  const [[run, more], [cRun, cMore]] = [scalarRuns(own, view.types), scalarRuns(cType, types)];
  return !more && !cMore && run !== undefined && run.class === cRun?.class && run.elementBytes === cRun.elementBytes;
}

/** One element of each side. */
function compareElements(type: FortranType, cType: Type, comparison: Comparison): Difference | undefined {
  const { view, types } = comparison;
  const record = types.recordOf(cType);
  const own = view.typeOf(type);
  if (record && type.kind === "derived" && !isHandleFor(type.definition, cType, comparison))
    return void comparison.pair(type.definition, record);
  if (!own || !types.extentOf(cType)) return undefined;
  const component = soleComponent(type);
  if (component) return compareElements(component.type, cType, comparison);
  const [member, second] = record?.fields ?? [];
  if (member && !second && member.widthBits === undefined && resolve(member.type).kind !== "array")
    return compareElements(type, member.type, comparison);
  if (!record && type.kind !== "derived" && resolve(cType).kind !== "foreign")
    return compareScalars(type, cType, comparison);
  if (haveSameScalars(own, cType, comparison)) return undefined;
  return { code: "type-class", predicate: contrast(type, cType, comparison) };
}

/** A type that wraps an address, beside a record that is something else, is a handle for a pointer to the record. */
export function isHandleFor(definition: DerivedType, record: Type, { types }: Comparison): boolean {
  const second = types.recordOf(record)?.fields?.[1];
  const isOneWord = types.extentOf(record)?.sizeBytes === types.target.pointerBytes;
  const wrapsPointer = isOneWord && (!second || types.recordOf(record)!.keyword === "union");
  if (!isAddress({ kind: "derived", definition }) || wrapsPointer) return false;
  // With the name of a member, it is rather a copy of the record that lacks the others.
  const { name } = definition.components[0]!;
  return HANDLE_NAME.test(name) || !types.recordOf(record)?.fields?.some((field) => field.name === name);
}

/** A component or a variable. */
export function compareInPlace(entity: Entity, cType: Type, comparison: Comparison): Difference | undefined {
  const { view, types, other } = comparison;
  const own = view.storageOf(entity);
  const { element, lengths } = arrayShape(cType);
  const extents = arrayShape(own ?? cType).lengths.toReversed();
  const difference = compareElements(entity.type, element, comparison);
  if (!own || (extents.length === 0 && lengths.length === 0)) return difference;

  const { type, shape } = entity;
  if (difference && difference.code !== "not-portable") {
    const elementKind = resolve(element).kind;
    const isRegrouped =
      type.kind === "derived" ||
      (type.kind === "intrinsic" && type.category === "complex") ||
      ["record", "complex", "foreign"].includes(elementKind);
    return isRegrouped && haveSameScalars(own, cType, comparison) ? undefined : difference;
  }
  // An array that C declares without its length may have any.
  const cExtents = lengths
    .toReversed()
    .map(
      (length, index) => length ?? (index + 1 < extents.length ? product(extents.slice(index)) : (extents[index] ?? 1)),
    );
  const significant = (sizes: readonly (number | undefined)[]): string => sizes.filter((size) => size !== 1).join();
  const isFlat = extents.length <= 1 || lengths.length <= 1;
  const isSameCount =
    product(extents) === product(cExtents) || (lengths[0] === undefined && isFlat && lengths.length > 0);
  if (isSameCount && (isFlat || significant(extents) === significant(cExtents))) return difference;
  if (type.kind === "derived" && haveSameScalars(own, cType, comparison) && !isSameCount) return difference;
  const what = shape ? `has the shape \`${spellShape(shape)}\`` : "is a scalar";
  return {
    code: "array-shape",
    predicate: `${what}, but ${other} has ${quoteC(cType, types)}${orderNote(extents, lengths)}`,
  };
}

function orderNote(extents: readonly (number | undefined)[], lengths: readonly (number | undefined)[]): string {
  return lengths.length > 1 && extents.length === lengths.length ? "; Fortran lists the dimensions in reverse" : "";
}

/** An argument with VALUE, or a result. */
export function compareByValue(
  type: FortranType,
  cType: Type,
  use: "argument" | "result",
  comparison: Comparison,
): Difference | undefined {
  const { view, types, other } = comparison;
  const difference = compareElements(type, cType, comparison);
  const own = view.typeOf(type);
  const sizeBytes = own && view.types.extentOf(own)?.sizeBytes;
  if (!own || (difference && difference.code !== "not-portable") || sizeBytes !== types.extentOf(cType)?.sizeBytes)
    return difference;
  const [carrier, cCarrier] = [carrierOf(own, view.types, use), carrierOf(cType, types, use)];
  if (carrier === cCarrier) return difference;
  return {
    code: "calling-convention",
    predicate: `is \`${spellFortranType(type)}\`, which travels in ${carrier}, but ${other} has ${quoteC(cType, types)}, which travels in ${cCarrier}`,
    help: "give both sides the same members, or pass a pointer through a small C function",
  };
}

/** A dummy argument without VALUE, and the C pointer that receives its address. */
export function compareByReference(dummy: Entity, pointer: Type, comparison: Comparison): Difference | undefined {
  const { view, types, other } = comparison;
  const { type, shape } = dummy;
  const { element, lengths } = arrayShape(pointeeOf(pointer)!);
  const { kind } = resolve(element);
  const spelled = quoteC(pointer, types);
  const own = view.typeOf(type);
  if (type.kind === "assumed" || kind === "unknown") return undefined;

  if (isAddress(type) && kind !== "pointer") {
    const predicate = `is an address that is passed by reference, so ${other} receives a pointer to a pointer, but it takes ${spelled}`;
    const tooDeep: Difference = { code: "pointer-depth", predicate };
    // C also takes `void *` for a place where it stores pointers.
    if (kind === "void")
      return shape ? undefined : dummy.intent === "out" ? { ...tooDeep, severity: "warning" } : tooDeep;
    const difference = types.extentOf(element) ? compareElements(type, element, comparison) : tooDeep;
    if (difference) return difference.code === "not-portable" ? difference : tooDeep;
    // It could stand for a struct of one pointer, but a forgotten VALUE is more likely.
    return kind === "record" && type.kind !== "derived" && !shape ? { ...tooDeep, severity: "warning" } : undefined;
  }
  if (kind === "void") return undefined;
  if (kind === "function" || (!types.extentOf(element) && type.kind === "intrinsic" && !(shape && isBytes(type))))
    return {
      code: "type-class",
      predicate: `is \`${spellFortranType(type)}\` by reference, but ${other} takes ${spelled}`,
    };

  const difference = compareElements(type, element, comparison);
  if (!difference || difference.code === "not-portable")
    return compareDimensions(dummy, pointer, comparison) ?? difference;
  if (kind === "pointer") {
    const predicate = `is \`${spellFortranType(type)}\` by reference, so ${other} receives a pointer to the data, but it takes ${spelled}`;
    return { code: "pointer-depth", predicate };
  }
  const isAggregate = kind === "record" || kind === "foreign";
  if (!own || (isAggregate && shape && isBytes(type))) return undefined;
  const isComplex = type.kind === "intrinsic" && type.category === "complex";
  if (isAggregate && shape?.form === "explicit" && !shape.extents.includes(undefined))
    return compareInPlace(dummy, element, comparison);
  if (types.recordOf(element)?.keyword === "union" && shape) return undefined;
  if (!haveSameElement(own, element, comparison)) return difference;
  if (isComplex && lengths.length > 0) return lengths.at(-1)! % 2 === 0 ? undefined : difference;
  if (isComplex || type.kind === "derived" || (isAggregate && shape)) return undefined;
  return kind === "complex" && shape ? { ...difference, severity: "warning" } : difference;
}

/** The last extent of a dummy argument says nothing about the layout, but must not be less than C declares. */
function compareDimensions(
  { shape, type }: Entity,
  pointer: Type,
  { types, other }: Comparison,
): Difference | undefined {
  const resolved = resolve(pointer);
  if (!shape || resolved.kind !== "pointer") return undefined;
  const { extents } = shape;
  const inner = arrayShape(resolved.to).lengths;
  const lengths = [resolved.declaredArray?.length, ...inner];
  const declared = spellC(
    resolved.declaredArray ? { kind: "array", of: resolved.to, length: lengths[0] } : pointer,
    types,
  );
  const predicate = `has the shape \`${spellShape(shape)}\`, but ${other} has \`${declared}\``;
  const isCrossed = inner
    .toReversed()
    .some((length, index) => length !== undefined && (extents[index] ?? length) !== length);
  if (isCrossed && extents.length === lengths.length)
    return { code: "array-shape", predicate: predicate + orderNote(extents, lengths) };
  if (type.kind === "derived" && !types.recordOf(arrayShape(resolved.to).element)) return undefined;
  return product(extents) < product(lengths)
    ? {
        code: "array-shape",
        predicate: `${predicate}, which is ${counted(product(lengths), "element")}`,
        severity: "warning",
      }
    : undefined;
}
