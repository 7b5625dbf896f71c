// Finds the comment that belongs to a declaration. In order of preference it is: one that follows on the same line;
// one directly above; or one directly below that has a blank line after it, which is how zlib.h is written.
import { displayText } from "../../diagnostics/read-text.js";
import type { Token } from "../../preprocess/token.js";

const DOC_MARK = /\/(?:\*[*!](?![*/])|\/[/!](?!\/))/y;
const BACKWARD_MARK = /\/(?:\*[*!]|\/[/!])</y;
const GAP = /[ \t]*(?:\n[ \t]*)?/y;
const SAME_LINE_GAP = /[ \t]*,?[ \t]*/y;
const MACRO_USE = /[\w$]+(?:\([^()\n]*\))?/y;

interface Comment {
  readonly pieces: readonly string[];
  /** Whether a blank line, or the end of the file, follows. */
  readonly standsApart: boolean;
}

export function docOf(first: Token, last: Token | undefined): string | undefined {
  const { text } = (last ?? first).file;
  const end = last ? endOf(last) : -1;
  const comment =
    (end >= 0 && commentAt(text, skip(SAME_LINE_GAP, text, end), true)) ||
    above(first) ||
    (end >= 0 && below(text, end));
  return (comment && clean(comment.pieces)) || undefined;
}

function above({ file: { text }, commentOffset }: Token): Comment | undefined {
  if (commentOffset < 0 || skip(BACKWARD_MARK, text, commentOffset) > commentOffset) return undefined;
  const comment = commentAt(text, commentOffset, false);
  if (!comment?.standsApart) return comment;
  // A comment marked as documentation still belongs to what follows, unless it is about the file or a group.
  const isMarked = skip(DOC_MARK, text, commentOffset) > commentOffset;
  const isGeneral = comment.pieces.some((piece) =>
    /[@\\](?:file|\w*group|name|\w*page|section|[{}])|SECTION:/.test(piece),
  );
  return isMarked && !isGeneral ? comment : undefined;
}

function below(text: string, end: number): Comment | undefined {
  const start = skip(GAP, text, end);
  const comment = commentAt(text, start, false);
  if (skip(BACKWARD_MARK, text, start) > start) return comment;
  return comment?.standsApart && skip(DOC_MARK, text, start) === start ? comment : undefined;
}

/** The end of the token in its file, or of the macro use that it came from; -1 if that is not plain to see. */
function endOf({ file, offset, text }: Token): number {
  if (file.text.startsWith(text, offset)) return offset + text.length;
  const end = skip(MACRO_USE, file.text, offset);
  return end > offset ? end : -1;
}

function skip(pattern: RegExp, text: string, offset: number): number {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : offset;
}

/** The comment that starts at `offset`, with those on the lines that follow unless it must be `single`. */
function commentAt(text: string, offset: number, single: boolean): Comment | undefined {
  const pieces: string[] = [];
  while (
    text[offset] === "/" &&
    (text[offset + 1] === "*" || text[offset + 1] === "/") &&
    !(single && pieces.length > 0)
  ) {
    const isBlock = text[offset + 1] === "*";
    const found = text.indexOf(isBlock ? "*/" : "\n", offset + 2);
    const end = found < 0 ? text.length : found + (isBlock ? 2 : 0);
    pieces.push(text.slice(offset, end));
    offset = skip(GAP, text, end);
  }
  return pieces.length > 0 ? { pieces, standsApart: offset >= text.length || text[offset] === "\n" } : undefined;
}

function clean(pieces: readonly string[]): string {
  const lines = pieces.flatMap(linesOf).map((line) => (/[\p{L}\p{N}{}()]/u.test(line) ? line.trimEnd() : ""));
  const indent = lines.reduce((least, line) => (line ? Math.min(least, line.search(/\S/)) : least), Infinity);
  const text = lines.map((line) => line.slice(indent)).join("\n");
  return displayText(text)
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}

function linesOf(comment: string): string[] {
  if (comment.startsWith("//")) return [comment.replace(/^\/\/[/!]*<?/, "")];
  let end = comment.length - 2;
  while (end > 2 && comment[end - 1] === "*") end--;
  const [first = "", ...rest] = comment
    .slice(2, end)
    .replace(/^[*!]*<?/, "")
    .replaceAll("\t", "    ")
    .split("\n");
  const hasGutter = rest.every((line) => /^ *(?:\*|$)/.test(line));
  const lines = hasGutter ? rest.map((line) => line.replace(/^ *\*+/, "")) : rest;
  const indent = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return [first.trimStart(), ...lines.map((line) => line.slice(indent))];
}

/** The parameters that Doxygen's `@param[out]` and `@param[in,out]` say are written. */
export function documentedOutputs(doc: string | undefined): Map<string, "out" | "inout"> {
  const outputs = new Map<string, "out" | "inout">();
  for (const [, direction, names] of doc?.matchAll(/[@\\]param\s*\[([a-z, ]*out[a-z, ]*)\]\s*(\w+(?:,\w+)*)/g) ?? []) {
    for (const name of names!.split(",")) outputs.set(name, direction!.includes("in") ? "inout" : "out");
  }
  return outputs;
}
