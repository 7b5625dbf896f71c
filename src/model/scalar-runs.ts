// Data as the machine sees it: runs of scalars at offsets, with no names and no nesting.
import type { TypeTable } from "./type-table.js";
import { resolve, type Type } from "./types.js";

// An array of records with more runs than this is treated as opaque.
const MAX_RUNS = 10_000;

export interface ScalarRun {
  /** Pointers and `_Bool` count as integers. What Fortran cannot declare, such as a union, is "opaque". */
  readonly class: "integer" | "real" | "opaque";
  readonly elementBytes: number;
  readonly startBytes: number;
  readonly endBytes: number;
}

/** Neighbours of one class and size are joined. With `opensUnions`, the runs of a union's members overlap. */
export function scalarRuns(type: Type, types: TypeTable, startBytes = 0, opensUnions = false): ScalarRun[] {
  const resolved = resolve(type);
  const sizeBytes = types.extentOf(type)?.sizeBytes ?? 0;
  const whole = (kind: ScalarRun["class"], elementBytes = sizeBytes): ScalarRun[] => [
    { class: kind, elementBytes, startBytes, endBytes: startBytes + sizeBytes },
  ];
  if (sizeBytes === 0) return [];
  switch (resolved.kind) {
    case "real":
      return whole("real");
    case "complex":
      return whole("real", sizeBytes / 2);
    case "foreign":
      return whole("opaque");
    case "array": {
      const length = resolved.length!;
      const stride = sizeBytes / length;
      const runs = scalarRuns(resolved.of, types, 0, opensUnions);
      const [first] = runs;
      if (runs.length === 1 && first!.endBytes - first!.startBytes === stride)
        return whole(first!.class, first!.elementBytes);
      if (runs.length * length > MAX_RUNS) return whole("opaque");
      return joined(
        Array.from({ length }, (_, index) => runs.map((run) => moved(run, startBytes + index * stride))).flat(),
      );
    }
    case "record": {
      const record = types.recordOf(resolved)!;
      if (record.keyword === "union" && !opensUnions) return whole("opaque");
      const runs = types.layoutOf(record)!.fields.flatMap(({ field, offsetBits, sizeBits }): ScalarRun[] => {
        const start = startBytes + Math.floor(offsetBits / 8);
        if (field.widthBits === undefined) return scalarRuns(field.type, types, start, opensUnions);
        const endBytes = startBytes + Math.ceil((offsetBits + sizeBits) / 8);
        return field.name === undefined ? [] : [{ class: "opaque", elementBytes: 1, startBytes: start, endBytes }];
      });
      return runs.length > MAX_RUNS ? whole("opaque") : joined(runs);
    }
    default:
      return whole("integer");
  }
}

function moved(run: ScalarRun, bytes: number): ScalarRun {
  return { ...run, startBytes: run.startBytes + bytes, endBytes: run.endBytes + bytes };
}

function joined(runs: readonly ScalarRun[]): ScalarRun[] {
  const result: ScalarRun[] = [];
  for (const run of runs) {
    const last = result.at(-1);
    const continues =
      last?.class === run.class && last.elementBytes === run.elementBytes && last.endBytes === run.startBytes;
    if (continues) result[result.length - 1] = { ...last, endBytes: run.endBytes };
    else result.push(run);
  }
  return result;
}

export const IN_MEMORY = "memory";
export const ON_X87_STACK = "the x87 stack";
const INTEGER_REGISTERS = "integer registers";
const REAL_REGISTERS = "floating-point registers";

/** Where a value travels as an argument or a result. Two types of one size are interchangeable if this is the same. */
export function carrierOf(type: Type, types: TypeTable, use: "argument" | "result"): string {
  const { architecture, system } = types.target;
  const resolved = resolve(type);
  const { kind } = resolved;
  const sizeBytes = types.extentOf(type)?.sizeBytes ?? 0;
  const runs = scalarRuns(type, types, 0, true);
  const isAllReal =
    runs.length > 0 && runs.every((run) => run.class === "real" && run.elementBytes === runs[0]!.elementBytes);
  if (architecture === "i686") {
    if (use === "argument" || kind === "record" || (kind === "complex" && sizeBytes > 8)) return IN_MEMORY;
    return kind === "real" ? ON_X87_STACK : INTEGER_REGISTERS;
  }
  if (system === "windows") {
    if (![1, 2, 4, 8].includes(sizeBytes)) return IN_MEMORY;
    return kind === "real" ? REAL_REGISTERS : INTEGER_REGISTERS;
  }
  if (architecture !== "x86_64") {
    const mostReals = architecture === "aarch64" ? 4 : 8;
    if (isAllReal && sizeBytes <= mostReals * runs[0]!.elementBytes)
      return `${REAL_REGISTERS} of ${runs[0]!.elementBytes} bytes`;
    return sizeBytes > 16 ? IN_MEMORY : INTEGER_REGISTERS;
  }
  if (isAllReal && runs[0]!.elementBytes === 16 && (sizeBytes === 16 || kind === "complex")) {
    const part = resolved.kind === "complex" ? resolved.part : resolved;
    if (part.kind === "real" && part.name === "_Float128") return kind === "complex" ? IN_MEMORY : REAL_REGISTERS;
    return use === "result" ? ON_X87_STACK : IN_MEMORY;
  }
  if (sizeBytes > 16 || runs.some((run) => run.class !== "opaque" && run.startBytes % run.elementBytes !== 0))
    return IN_MEMORY;
  // System V classifies each eight bytes by themselves.
  const halves = (sizeBytes > 8 ? [0, 8] : [0]).map((start) =>
    runs.some((run) => run.class !== "real" && run.startBytes < start + 8 && run.endBytes > start)
      ? INTEGER_REGISTERS
      : REAL_REGISTERS,
  );
  return [...new Set(halves)].join(", then ");
}
