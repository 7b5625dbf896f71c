import { InputError, type Diagnostic } from "../../diagnostics/diagnostic.js";
import type { UnsupportedDeclaration } from "../../model/declarations.js";
import type { Token } from "../../preprocess/token.js";

/** An error that costs one declaration. It is shown only if `site` is in one of the library's own files. */
export interface Problem {
  readonly diagnostic: Diagnostic;
  readonly site: Token;
}

export const GENERAL_REMEDY = "check that the C compiler accepts it with the same -I, -D and --include options";

/** The error, if reading can go on after it. Any other is thrown again. */
export function recoverable(error: unknown, site: Token): InputError {
  if (error instanceof RangeError) throw site.error("limit-exceeded", "this is too long or too deeply nested to read");
  if (!(error instanceof InputError) || error.diagnostic.code === "limit-exceeded") throw error;
  return error;
}

export function unsupported(
  name: Token,
  origin: "macro" | "declaration",
  reason: string,
  remedy = GENERAL_REMEDY,
): UnsupportedDeclaration {
  return { kind: "unsupported", name: name.text, origin, reason, remedy, location: name.location, own: false };
}
