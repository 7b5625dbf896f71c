// Finds the comment that belongs to a declaration. In order of preference it is: one that follows on the same line;
// one directly above; or one directly below that has a blank line after it, which is how zlib.h is written.
import { displayText } from "../../diagnostics/read-text.js";
import type { Token } from "../../preprocess/token.js";

const DOC_MARK = /\/(?:\*[*!](?![*/])|\/[/!](?!\/))/y;
const BACKWARD_MARK = /\/(?:\*[*!]|\/[/!])</y;
const GAP = /[ \t]*(?:\n[ \t]*)?/y;
const SAME_LINE_GAP = /[ \t]*,?[ \t]*/y;
const COMMENT_AHEAD = /[ \t]*[,\n]?[ \t]*\//y;
const MACRO_USE = /[\w$]+(?:\([^()\n]*\))?/y;

/** A longer comment is no documentation. */
const MAX_DOC_CHARACTERS = 1_000_000;

interface Comment {
  readonly pieces: readonly string[];
  /** Whether a blank line, or the end of the file, follows. */
  readonly standsApart: boolean;
}

export function docOf(first: Token, last: Token | undefined): string | undefined {
  const { text } = (last ?? first).file;
  const end = last ? endOf(last) : -1;
  if (first.commentOffset < 0 && (end < 0 || skip(COMMENT_AHEAD, text, end) === end)) return undefined;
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
  const start = offset;
  while (
    text[offset] === "/" &&
    (text[offset + 1] === "*" || text[offset + 1] === "/") &&
    !(single && pieces.length > 0)
  ) {
    const isBlock = text[offset + 1] === "*";
    const found = text.indexOf(isBlock ? "*/" : "\n", offset + 2);
    const end = found < 0 ? text.length : found + (isBlock ? 2 : 0);
    if (end - start > MAX_DOC_CHARACTERS) return undefined;
    pieces.push(text.slice(offset, end));
    offset = skip(GAP, text, end);
  }
  return pieces.length > 0 ? { pieces, standsApart: offset >= text.length || text[offset] === "\n" } : undefined;
}

function clean(pieces: readonly string[]): string {
  const lines: string[] = [];
  for (const piece of pieces) addLines(piece, lines);
  for (let index = 0; index < lines.length; index++)
    lines[index] = saysSomething(lines[index]!) ? lines[index]!.trimEnd() : "";
  dedent(lines, 0);
  const text = displayText(lines.join("\n"));
  return (text.includes("\n\n\n") ? text.replace(/\n{3,}/g, "\n\n") : text).trim();
}

/** Rules and borders do not. The first test spares most runs from building the tables of the second. */
function saysSomething(line: string): boolean {
  return /[A-Za-z\d{}()]/.test(line) || (/[^\0-\x7f]/.test(line) && /[\p{L}\p{N}]/u.test(line));
}

function addLines(comment: string, lines: string[]): void {
  if (comment.startsWith("//")) return void lines.push(comment.replace(/^\/\/[/!]*<?/, ""));
  let end = comment.length - 2;
  while (end > 2 && comment[end - 1] === "*") end--;
  let text = comment.slice(2, end).replace(/^[*!]*<?[^\S\n]*/, "");
  if (text.includes("\t")) text = text.replaceAll("\t", "    ");
  const hasGutter = !/\n *[^ *\n]/.test(text);
  const second = lines.length + 1;
  for (const line of (hasGutter ? text.replace(/\n *\*+/g, "\n") : text).split("\n")) lines.push(line);
  dedent(lines, second);
}

/** Removes the indentation that the lines from `start` on share. */
function dedent(lines: string[], start: number): void {
  let indent = Infinity;
  for (let index = start; index < lines.length && indent > 0; index++) {
    const own = lines[index]!.search(/\S/);
    if (own >= 0 && own < indent) indent = own;
  }
  for (let index = start; index < lines.length && indent > 0; index++) lines[index] = lines[index]!.slice(indent);
}

/** The parameters that Doxygen's `@param[out]` and `@param[in,out]` say are written. */
export function documentedOutputs(doc: string | undefined): Map<string, "out" | "inout"> {
  const outputs = new Map<string, "out" | "inout">();
  for (const [, direction, names] of doc?.matchAll(/[@\\]param\s*\[([a-z, ]*out[a-z, ]*)\]\s*(\w+(?:,\w+)*)/g) ?? []) {
    for (const name of names!.split(",")) outputs.set(name, direction!.includes("in") ? "inout" : "out");
  }
  return outputs;
}
