import type { SourceLocation } from "../diagnostics/diagnostic.js";
import { spellC } from "../model/c-spelling.js";
import type { CIndex } from "./c-index.js";

export interface UnboundFunction {
  readonly symbol: string;
  /** In C syntax. */
  readonly declaration: string;
  readonly location: SourceLocation;
}

/** The library's own functions, parted into those whose labels are among `labels` and the rest. A shim is no part of it. */
export function coverageOf(
  index: CIndex,
  labels: ReadonlySet<string>,
  isShim: (file: string) => boolean,
): { bound: string[]; unbound: UnboundFunction[] } {
  const functions = [...index.byLabel].filter(
    ([symbol, { declaration }]) =>
      declaration.kind === "function" && declaration.own && symbol !== "main" && !isShim(declaration.location.file),
  );
  return {
    bound: functions.flatMap(([symbol]) => (labels.has(symbol) ? symbol : [])),
    unbound: functions.flatMap(([symbol, { declaration, types }]) => {
      const { name, type, location } = declaration;
      return labels.has(symbol) ? [] : { symbol, declaration: spellC(type, types, name), location };
    }),
  };
}
