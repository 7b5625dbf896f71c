// Writes TypeScript. All text from the input goes through these functions, and stays text.
import type { Documented } from "../../model/declarations.js";

const COLUMNS = 120;
const KEPT_TAGS = /^(param|returns?|see|since|note|warning|example|deprecated)$/;

export function isIdentifier(name: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(name) || /^[\p{L}_$][\p{L}\p{Nd}_$]*$/u.test(name.replace(/[^\0-\u1fff]/gu, "-"));
}

export function stringLiteral(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (found) => found.split("").map(escape).join(""));
}

/** A key in a type or an object literal, where `__proto__` and `new` would otherwise mean something else. */
export function propertyKey(name: string): string {
  if (name === "__proto__") return '["__proto__"]';
  return isIdentifier(name) && name !== "new" ? name : stringLiteral(name);
}

/** Lines that can stand in a block comment of TypeScript or C. */
export function commentLines(text: string): string[] {
  return text.split(/\r\n|[\n\r\p{Zl}\p{Zp}]/u).map((line) =>
    line
      .replace(/\t/g, "  ")
      .replace(/\p{C}/gu, "")
      .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?\/)/g, "$& ")
      .replace(/#(?=\s*source(Mapping)?URL)/g, "")
      .trimEnd(),
  );
}

/** Doxygen's tags become JSDoc's. Others are escaped, because some, such as `@ts-ignore`, instruct tools. */
function docText(doc: string): string {
  return doc
    .replace(/[\\@]brief\s+/g, "")
    .replace(/[\\@]param\s*\[[a-z, ]*\]/g, "@param")
    .replace(/(^|\s)\\(param|returns?|see|since|note|warning)\b/g, "$1@$2");
}

/** `more` are paragraphs, which come before the source's own tags. */
export function jsDoc({ doc, deprecated }: Pick<Documented, "doc" | "deprecated">, ...more: string[]): string[] {
  const text = docText(doc ?? "");
  const tagsAt = text.search(/^\s*@(param|returns?)\b/m);
  const [prose, tags] = tagsAt < 0 ? [text, ""] : [text.slice(0, tagsAt), text.slice(tagsAt)];
  const paragraphs = [prose, ...more, tags, deprecated === undefined ? "" : `@deprecated ${deprecated}`];
  const joined = paragraphs
    .map((paragraph) => paragraph.trim())
    .filter(Boolean)
    .join("\n\n");
  if (joined === "") return [];
  const lines = commentLines(joined).map((line) =>
    line.replace(/(?<![\w.])@([\w-]+)/g, (whole, tag: string) => (KEPT_TAGS.test(tag) ? whole : `\`${tag}\``)),
  );
  if (lines.length === 1 && lines[0]!.length < COLUMNS - 10) return [`/** ${lines[0]!} */`];
  return ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"];
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

/** On one line if that fits, and else with an item to each. `depth` is the number of indents that will be added. */
export function listed(open: string, items: readonly string[], close: string, depth = 0): string[] {
  const padding = open.endsWith("{") && items.length > 0 ? " " : "";
  const line = `${open}${padding}${items.join(", ")}${padding}${close}`;
  if (items.length === 0 || (line.length + 2 * depth <= COLUMNS && !line.includes("\n"))) return [line];
  return [open, ...indented(items.flatMap((item) => `${item},`.split("\n"))), close];
}

/** An object literal, without the entries that have no value. */
export function objectLiteral(entries: Readonly<Record<string, string | number | boolean | undefined>>): string {
  const items = objectItems(entries);
  return items.length > 0 ? `{ ${items.join(", ")} }` : "";
}

export function objectItems(entries: Readonly<Record<string, string | number | boolean | undefined>>): string[] {
  return Object.entries(entries).flatMap(([key, value]) =>
    value === undefined || value === false ? [] : `${key}: ${value}`,
  );
}

/** A call, without the arguments that are empty. */
export function called(callee: string, ...values: string[]): string {
  return `${callee}(${values.filter(Boolean).join(", ")})`;
}

export function union(...types: readonly (string | false | undefined)[]): string {
  return [...new Set(types.filter(Boolean))].join(" | ");
}

export function arrayOf(type: string): string {
  return /[ |]/.test(type) ? `(${type})[]` : `${type}[]`;
}
