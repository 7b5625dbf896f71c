// The form of generated Fortran text: comments, alignment and continuation lines.

const COLUMNS = 120;
const CONTINUATION_INDENT = "    ";

/** The standard allows 255 continuation lines, and each item of a list may need one. */
export const MAX_LIST_ITEMS = 240;

/** A type declaration statement. `type` includes the attributes. */
export interface Statement {
  readonly type: string;
  readonly entity: string;
  readonly doc?: readonly string[];
}

/** Pads the types so that the `::` stand in a column. */
export function aligned(statements: readonly Statement[]): Statement[] {
  const width = statements.reduce((widest, { type }) => (type.length > 60 ? widest : Math.max(widest, type.length)), 0);
  return statements.map((statement) => ({ ...statement, type: statement.type.padEnd(width) }));
}

export function inChunks<Item>(items: readonly Item[], size = MAX_LIST_ITEMS): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

/** A declaration's documentation as `!>` lines, which FORD and Doxygen both read. */
export function docLines(
  { doc, deprecated }: { doc?: string; deprecated?: string },
  ...notes: readonly string[]
): string[] {
  const paragraphs = [doc ?? [], notes, deprecated === undefined ? [] : `@deprecated ${deprecated}`].flat();
  return paragraphs.length === 0 ? [] : commentLines(paragraphs.join("\n\n")).map((line) => `!> ${line}`.trimEnd());
}

/** Text that stays a comment, also in a build that runs the C preprocessor over Fortran. */
export function commentLines(text: string): string[] {
  const lines = text
    .replace(/[^\P{Cc}\n]|[\p{Cf}\p{Zl}\p{Zp}\p{Cs}]/gu, " ")
    .replaceAll("/*", "/ *")
    .split("\n");
  return lines.flatMap(wrapProse).map((line) => line.trimEnd().replace(/\\$/, "\\."));
}

function wrapProse(line: string): string[] {
  // Compilers count bytes.
  const width =
    Buffer.byteLength(line) === line.length
      ? COLUMNS - 10
      : Math.floor(((COLUMNS - 10) * line.length) / Buffer.byteLength(line));
  if (line.length <= width) return [line];
  const pieces = line.match(new RegExp(`.{1,${width}}(?: +|$)|.{1,${width}}`, "gu"))!;
  return pieces.flatMap((piece) => (Buffer.byteLength(piece.trimEnd()) > COLUMNS ? piece.match(/.{1,27}/gu)! : piece));
}

/** Continues every statement that is too long, and removes doubled blank lines. */
export function finishSource(source: string): string {
  return source.replace(/\n{3,}/g, "\n\n").replace(new RegExp(`^(?! *!).{${COLUMNS + 1},}`, "gm"), continued);
}

function continued(statement: string): string {
  const indent = " ".repeat(statement.search(/\S/)) + CONTINUATION_INDENT;
  const lines: string[] = [];
  let rest = statement;
  while (rest.length > COLUMNS) {
    const cut = breakIn(rest);
    if (cut === 0) break;
    lines.push(`${rest.slice(0, cut).trimEnd()} &`);
    rest = indent + rest.slice(cut).trimStart();
  }
  return [...lines, rest].join("\n");
}

/** The last natural place to break that fits: before a clause, else after a comma, else at any blank or bracket. */
function breakIn(line: string): number {
  const last = { clause: 0, comma: 0, other: 0 };
  const start = line.search(/\S/);
  let isInString = false;
  for (let index = start; index < COLUMNS - 2; index++) {
    const character = line[index];
    if (character === '"') isInString = !isInString;
    if (isInString) continue;
    if (character === " " && /^ (bind|result)\(/.test(line.slice(index, index + 8))) last.clause = index;
    else if (character === "," && !line.startsWith(", name=", index)) last.comma = index + 1;
    else if (character === " " || character === "(" || character === "%") last.other = index + 1;
  }
  const isLateEnough = (cut: number): boolean => cut > start + 24;
  return last.clause > last.comma
    ? last.clause
    : isLateEnough(last.comma)
      ? last.comma
      : Math.max(last.comma, last.other);
}
