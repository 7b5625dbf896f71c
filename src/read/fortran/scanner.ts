// Cuts source lines, in free or fixed form, into statements.
import { diagnostic, type Diagnostic } from "../../diagnostics/diagnostic.js";
import { rawByteOf } from "../../diagnostics/read-text.js";
import type { IgnoreComment } from "../../model/fortran.js";
import { MISSING_INCLUDE_MARK, type SourceLines } from "../../preprocess/fortran-preprocessor.js";
import { Comments } from "./comments.js";
import { SourceText, Statements } from "./source-text.js";

export interface SourceForm {
  readonly form: "free" | "fixed";
  /** The last column of fixed form. */
  readonly lineLength: number;
  /** Whether lines after OpenMP's sentinel `!$` are code. */
  readonly openmp: boolean;
}

export interface Scanned {
  readonly text: SourceText;
  readonly statements: Statements;
  readonly ignores: readonly IgnoreComment[];
  /** About the first fixed-form line that seems to have code after its last column. */
  readonly cutLine: Diagnostic | undefined;
}

const [NEWLINE, SPACE, BANG, QUOTE, HASH, AMPERSAND, APOSTROPHE, SEMICOLON] = [10, 32, 33, 34, 35, 38, 39, 59];
const FORM_FEED = 12;
const FIXED_COMMENT_MARKS = "cC*!dD";
const LABEL_COLUMNS = 5;
/** What belongs after the last column: a sequence number, the `&` of text for both forms, or a comment. */
const MARGIN = /^\s*(&|[\w$#.*/+ -]*\d|\w+)?\s*(!.*)?$/;
/** The no-break space of pasted text, and the byte-order mark of a file that was joined to another. */
const WIDE_BLANKS = [0xa0, 0xfeff];
// A guess, which saves most files from growing their buffers.
const CODE_BYTES_PER_LINE = { free: 40, fixed: 12 };

export function scan(lines: SourceLines, form: SourceForm): Scanned {
  return new Scanner(lines, form).run();
}

function skipBlanks(text: string, index: number): number {
  while (index < text.length && text.charCodeAt(index) <= SPACE) index++;
  return index;
}

class Scanner {
  private bytes: Buffer;
  private columns: Int32Array;
  private length = 0;
  private readonly lineStarts: Int32Array;
  private readonly statements = new Statements();
  private readonly comments: Comments;
  private start = 0;
  private firstLine = 0;
  private lastLine = 0;
  /** The quote of the string that is open, or 0. */
  private quote = 0;
  private continues = false;
  /** Fixed form only shows that a statement has ended when the next begins, so the comments between them wait. */
  private firstHeldComment = -1;
  /** How many blanks the last fixed-form line lacks, which count if a string goes on. */
  private padding = 0;
  private cutLine: Diagnostic | undefined;

  constructor(
    private readonly lines: SourceLines,
    private readonly options: SourceForm,
  ) {
    this.lineStarts = new Int32Array(lines.count);
    this.comments = new Comments(lines, this.statements);
    this.bytes = Buffer.allocUnsafe(lines.count * CODE_BYTES_PER_LINE[options.form]);
    this.columns = new Int32Array(this.bytes.length);
  }

  run(): Scanned {
    const { count, origins } = this.lines;
    for (let index = 0; index < count; index++) {
      const text = this.lines.textOf(index);
      this.reserve(3 * text.length + this.padding + 3);
      this.lineStarts[index] = this.length;
      if (text.charCodeAt(0) === HASH) this.leftoverDirective(text, index);
      else if (this.options.form === "free") this.freeLine(text, index);
      else this.fixedLine(text, index);
    }
    this.endStatement();
    this.releaseComments(count);
    const text = new SourceText(this.bytes.toString("latin1", 0, this.length), origins, this.lineStarts, this.columns);
    return { text, statements: this.statements, ignores: this.comments.ignores, cutLine: this.cutLine };
  }

  private leftoverDirective(text: string, index: number): void {
    if (!text.startsWith(MISSING_INCLUDE_MARK)) return;
    if (!this.continues) this.endStatement();
    this.statements.missingIncludes.set(
      this.statements.add(this.length, index),
      text.slice(MISSING_INCLUDE_MARK.length),
    );
  }

  private freeLine(text: string, index: number): void {
    let from = skipBlanks(text, 0);
    if (this.options.openmp && /^!\$[\s&]/.test(text.slice(from, from + 3))) from = skipBlanks(text, from + 2);
    if (from >= text.length) return;
    const first = text.charCodeAt(from);
    if (first === BANG) return this.comments.add(index, from, this.continues);
    this.copy(text, index, this.continues && first === AMPERSAND ? from + 1 : from, text.length);
    if (!this.continues) this.endStatement();
  }

  private fixedLine(text: string, index: number): void {
    // A page break takes no column.
    if (text.charCodeAt(0) === FORM_FEED) text = text.slice(1);
    if (this.options.openmp && /^[!*c]\$[ \d\t]/i.test(text)) text = `  ${text.slice(2)}`;
    const first = FIXED_COMMENT_MARKS.includes(text.charAt(0)) ? -1 : skipBlanks(text, 0);
    const tab = first < 0 ? -1 : text.lastIndexOf("\t", LABEL_COLUMNS) < 0 ? -1 : text.indexOf("\t");
    const isBang = text.charCodeAt(first) === BANG && (first !== LABEL_COLUMNS || tab >= 0);
    if (first < 0 || isBang || first >= Math.min(text.length, this.options.lineLength)) {
      if (this.firstHeldComment < 0) this.firstHeldComment = index;
      return;
    }

    // A tab stands for the columns of the label, and a digit after it marks a continuation.
    const mark = tab >= 0 ? text[tab + 1] : text[LABEL_COLUMNS];
    const isContinuation = mark !== undefined && (tab >= 0 ? /[1-9]/ : /[^ 0]/).test(mark);
    const from = tab < 0 ? LABEL_COLUMNS + 1 : isContinuation ? tab + 2 : tab + 1;
    if (!isContinuation) this.endStatement();
    else if (this.quote) for (let count = 0; count < this.padding; count++) this.put(SPACE, 0);
    this.lineStarts[index] = this.length;
    this.releaseComments(index);
    const end = from + this.options.lineLength - LABEL_COLUMNS - 1;
    this.padding = Number.isFinite(end) ? Math.max(0, end - text.length) : 0;
    const endsInComment = this.copy(text, index, from, Math.min(end, text.length));
    if (text.length > end && !endsInComment && !MARGIN.test(text.slice(end))) this.cutLine ??= this.cutAt(index, end);
  }

  private cutAt(index: number, end: number): Diagnostic {
    const { origins } = this.lines;
    const message = `this fixed-form line goes on past column ${this.options.lineLength}, and the rest is ignored`;
    return diagnostic("cut-line", message, {
      location: { file: origins.fileOf(index), line: origins.numberOf(index), column: end + 1 },
      help: "if your compiler reads further, pass --fixed-line-length 132, or 0 for no limit, or --source-form free",
    });
  }

  private releaseComments(endIndex: number): void {
    for (let index = this.firstHeldComment; index >= 0 && index < endIndex; index++)
      this.comments.add(index, skipBlanks(this.lines.textOf(index), 0), this.length > this.start);
    this.firstHeldComment = -1;
  }

  /** Copies the part of a line that is code, and notes whether a free-form `&` ends it. Returns whether a comment does. */
  private copy(text: string, lineIndex: number, from: number, end: number): boolean {
    const isFree = this.options.form === "free";
    if (this.length === this.start) this.firstLine = lineIndex;
    this.lastLine = lineIndex;
    this.continues = false;
    for (let index = from; index < end; index++) {
      index = this.copyPlain(text, index, end);
      if (index === end) break;
      const code = text.charCodeAt(index);
      if (code === AMPERSAND && isFree) {
        const next = skipBlanks(text, index + 1);
        this.continues = next >= end || (!this.quote && text.charCodeAt(next) === BANG);
        if (this.continues && this.quote) break;
        if (this.continues) continue;
      }
      if (this.quote) {
        if (code === this.quote) this.quote = 0;
      } else if (code <= SPACE || (code >= 0x80 && WIDE_BLANKS.includes(rawByteOf(code) ?? code))) {
        continue;
      } else if (code === BANG) {
        this.comments.add(lineIndex, index, this.length > this.start);
        return true;
      } else if (code === SEMICOLON) {
        this.endStatement();
        this.firstLine = lineIndex;
        continue;
      } else if (code === QUOTE || code === APOSTROPHE) {
        this.quote = code;
      }
      if (code < 0x80) this.put(code, index + 1);
      else index += this.putWide(text.codePointAt(index)!, index + 1) - 1;
    }
    return false;
  }

  /** Most characters are letters, digits and brackets, which need no thought. Returns the index of the first other. */
  private copyPlain(text: string, index: number, end: number): number {
    const { bytes, columns } = this;
    let { length } = this;
    for (; index < end; index++) {
      const code = text.charCodeAt(index);
      if (code <= APOSTROPHE || code >= 0x80 || code === SEMICOLON) break;
      columns[length] = index + 1;
      bytes[length++] = code;
    }
    this.length = length;
    return index;
  }

  private put(byte: number, column: number): void {
    this.columns[this.length] = column;
    this.bytes[this.length++] = byte;
  }

  /** A Fortran string holds the bytes of the file. Returns the length of the character in UTF-16. */
  private putWide(codePoint: number, column: number): number {
    const character = String.fromCodePoint(codePoint);
    const raw = rawByteOf(codePoint);
    for (const byte of raw === undefined ? Buffer.from(character) : [raw]) this.put(byte, column);
    return character.length;
  }

  private endStatement(): void {
    this.quote = 0;
    if (this.length === this.start) return;
    this.comments.attach(this.statements.add(this.start, this.firstLine), this.lastLine);
    this.put(NEWLINE, this.columns[this.length - 1]! + 1);
    this.start = this.length;
  }

  private reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const { bytes, columns } = this;
    this.bytes = Buffer.allocUnsafe(Math.max(this.length + count, 2 * bytes.length));
    this.columns = new Int32Array(this.bytes.length);
    bytes.copy(this.bytes);
    this.columns.set(columns);
  }
}
