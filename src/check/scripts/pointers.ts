// Compares what two pointers point at. A pointer does not say how many elements there are, and a script often leaves
// out what is behind it, so this allows much more than the comparison of data in place.
import { isScriptSignature } from "../../model/script.js";
import { scalarRuns } from "../../model/scalar-runs.js";
import { aliasNames, elementType, isPlainChar, pointeeOf, resolve, signatureOf, type Type } from "../../model/types.js";
import type { Difference } from "../comparison.js";
import { covers } from "../data.js";
import { isDescriptorPointer } from "../remedies.js";
import { contrast, type Flow, type ScriptComparison } from "./comparison.js";
import { compareScriptCallback } from "./signatures.js";
import { compareElements } from "./values.js";

export function comparePointers(
  pointer: Type,
  cPointer: Type,
  flow: Flow,
  comparison: ScriptComparison,
): Difference | undefined {
  const { own, types, runtime } = comparison;
  const [data, cData] = [pointer, cPointer].map((side) => elementType(pointeeOf(side)!)) as [Type, Type];
  const [mine, theirs] = [resolve(data), resolve(cData)];
  const [record, cRecord] = [own.recordOf(data), types.recordOf(cData)];
  const differs = (code: Difference["code"], severity?: Difference["severity"]): Difference => ({
    code,
    severity,
    predicate: contrast(pointer, cPointer, comparison),
  });
  const isOpaque = mine.kind === "void" || (record !== undefined && !record.fields);
  const isBytes = own.integerOf(data)?.sizeBytes === 1;
  const takesDescriptor = isDescriptorPointer(cPointer, comparison);
  if (takesDescriptor && !isOpaque && !record && (!isBytes || isPlainChar(data))) return differs("descriptor-mismatch");
  if (mine.kind === "unknown" || theirs.kind === "unknown" || theirs.kind === "void") return undefined;
  if (isOpaque) return record?.tag === undefined ? undefined : compareHandle(record.tag, cData, differs, comparison);
  if (mine.kind === "function" || theirs.kind === "function") {
    if (mine.kind !== theirs.kind)
      return differs(signatureOf(data) && signatureOf(cData) ? "pointer-depth" : "type-class");
    const [first] = isScriptSignature(mine) ? compareScriptCallback(mine, signatureOf(cData)!, "it", comparison) : [];
    return first && { code: first.code, severity: first.severity, predicate: `differs: ${first.message}` };
  }
  // Bytes are how a buffer is passed, whatever is in it. Text is not.
  if (isBytes && !isPlainChar(data)) return undefined;
  if (record && cRecord) return compareRecordPointees(data, cData, differs, comparison);

  const difference = types.extentOf(cData) ? compareElements(data, cData, flow, comparison) : undefined;
  const isDeeper = (mine.kind === "pointer") !== (theirs.kind === "pointer");
  if (!difference) return isDeeper && !types.extentOf(cData) ? differs("pointer-depth") : undefined;
  const { code, severity } = difference;
  if (code === "sign-mismatch" && isBytes) return undefined;
  if (code === "sign-mismatch" || (code === "not-portable" && mine.kind !== "pointer")) return difference;
  // A string that is passed takes a buffer too, and only one that comes back is certain to be read as text.
  if (isBytes && flow === "written")
    return differs(isDeeper ? "pointer-depth" : "type-class", runtime === "Bun" ? "note" : "warning");
  if (isDeeper) return differs("pointer-depth");
  const isAggregate = record !== undefined || cRecord !== undefined || theirs.kind === "complex";
  if (isAggregate && haveSameElement(data, cData, comparison)) return undefined;
  return code === "callback-mismatch" ? difference : differs(code, severity);
}

type Differs = (code: Difference["code"], severity?: Difference["severity"]) => Difference;

function isNamed(type: Type, name: string, { types }: ScriptComparison): boolean {
  const record = types.recordOf(type);
  return (
    record !== undefined &&
    [record.tag, ...aliasNames(type), ...types.aliasesOf(record).map((alias) => alias.name)].includes(name)
  );
}

/** An opaque type says nothing but its name. */
function compareHandle(
  name: string,
  cData: Type,
  differs: Differs,
  comparison: ScriptComparison,
): Difference | undefined {
  const { types } = comparison;
  const inner = pointeeOf(cData);
  // C's typedef of that name may itself be the pointer.
  if (aliasNames(cData).includes(name)) return undefined;
  if (inner && isNamed(inner, name, comparison)) return differs("pointer-depth");
  // A struct with members may well be a base of the other.
  const handles = [types.recordOf(cData), types.tag(`struct ${name}`)];
  const areHandles = handles.every((record) => record?.kind === "record" && !record.fields);
  return areHandles && !isNamed(cData, name, comparison) ? differs("type-class", "warning") : undefined;
}

/** C often takes a pointer to the first part of a struct, as it does for a base class or a socket address. */
function compareRecordPointees(
  data: Type,
  cData: Type,
  differs: Differs,
  comparison: ScriptComparison,
): Difference | undefined {
  const { own, types, namesakes } = comparison;
  const [record, cRecord] = [own.recordOf(data)!, types.recordOf(cData)!];
  const named = cRecord.fields && record.tag !== undefined ? namesakes(record.tag) : [];
  if (named.length === 0 || named.includes(cRecord)) return void comparison.pair(record, cRecord);
  const isLargeEnough = own.extentOf(data)!.sizeBytes >= (types.extentOf(cData)?.sizeBytes ?? 0);
  const runs = scalarRuns(data, own);
  if (isLargeEnough && scalarRuns(cData, types).every((cRun) => covers(runs, cRun))) return undefined;
  // One member of a union may stand for it where the library only reads.
  return differs("type-class", isLargeEnough || cRecord.keyword === "union" ? "warning" : "error");
}

/** Whether both consist of one and the same scalar type throughout, so that an array of one is an array of the other. */
function haveSameElement(data: Type, cData: Type, { own, types }: ScriptComparison): boolean {
  const [[run, more], [cRun, cMore]] = [scalarRuns(data, own), scalarRuns(cData, types)];
  return !more && !cMore && run !== undefined && run.class === cRun?.class && run.elementBytes === cRun.elementBytes;
}
