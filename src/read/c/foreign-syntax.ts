// Finds the cause of a declaration that cannot be read, where it is one that the parser's own message would hide.
import { InputError } from "../../diagnostics/diagnostic.js";
import { CPLUSPLUS_HELP } from "../../preprocess/include-errors.js";

const INVISIBLE = /[\p{Cc}\p{Cf}\p{Z}]/u;

/** Over the words of a declaration, joined by blanks. None of these can occur in C. */
const CPLUSPLUS_MARKS: readonly (readonly [RegExp, string])[] = [
  [/\benum (class|struct) \w/, "a scoped enum"],
  [/^(?!.*\[ \[).*\w : ?: [\w~]/, "a qualified name"],
  [/[{;}] (public|private|protected) : \D/, "an access specifier"],
  [/\b(inline namespace|template <|virtual [\w~]+ \w)|\) (const )?noexcept\b/, "a keyword of C++"],
  [/\boperator (\( \) |\[ \] |[-+*/<>=!]+ )\(/, "an operator"],
  [/^(struct|union) \w+ : \w/, "a base class"],
  [/^[^=[]*[\w*] &&? (\w+ )?[,()]/, "a reference"],
  [/[{;] [\w *~]*\w \( (\) |[^()]*\) (const |\{))/, "a member function"],
  [/^(typedef )?(struct|union) (\w+ )?\{[^{}]* = /, "a member's initialiser"],
  [/^[^={]*\([^(){}]* = /, "a default argument"],
];

/** `words` are the spellings of the declaration's tokens. Gives a better error than `error`, or else that one. */
export function withForeignCause(error: InputError, words: readonly string[]): InputError {
  const { location } = error.diagnostic;
  const code = words.slice(0, 2000).map((word) => (/["']/.test(word) ? "0" : word));
  const [invisible] = INVISIBLE.exec(code.join("")) ?? [];
  if (invisible !== undefined) {
    const name = `U+${invisible.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`;
    const help = "replace it with a blank; it may have come with text that was pasted";
    return new InputError("bad-declaration", `it holds the invisible character ${name}`, { location, help });
  }
  const text = code.join(" ");
  const feature = CPLUSPLUS_MARKS.find(([mark]) => mark.test(text))?.[1];
  if (feature === undefined) return error;
  const message = `this is C++, not C: it has ${feature}`;
  return new InputError("not-c", message, { severity: "warning", location, help: CPLUSPLUS_HELP });
}
