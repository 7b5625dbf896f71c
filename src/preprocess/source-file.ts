import type { SourceLocation } from "../diagnostics/diagnostic.js";

// gcc also joins lines when blanks follow the backslash.
const LINE_SPLICE = /\\[ \t]*\n/g;

/** The text of a file with its continued lines joined, and the way back from an offset to a line and column. */
export class SourceFile {
  private lineStarts: number[] | undefined = undefined;

  private constructor(
    /** The name in locations, which `#line` can change. */
    readonly path: string,
    /** The same for every way to name the file. */
    readonly id: string,
    readonly text: string,
    private readonly spliceOffsets: readonly number[],
    private readonly renumbering?: { original: SourceFile; lineShift: number },
  ) {}

  static of(path: string, original: string, id = path): SourceFile {
    const spliceOffsets: number[] = [];
    if (!original.includes("\\")) return new SourceFile(path, id, original, spliceOffsets);
    let removed = 0;
    const text = original.replace(LINE_SPLICE, (splice, offset: number) => {
      spliceOffsets.push(offset - removed);
      removed += splice.length;
      return "";
    });
    return new SourceFile(path, id, text, spliceOffsets);
  }

  /** The same text as `#line` presents it: the line after `offset` has the number `nextLine`. */
  renumbered(offset: number, nextLine: number, path: string): SourceFile {
    const original = this.renumbering?.original ?? this;
    const lineShift = nextLine - original.locate(offset).line - 1;
    return new SourceFile(path, this.id, this.text, this.spliceOffsets, { original, lineShift });
  }

  locate(offset: number): SourceLocation {
    if (this.renumbering) {
      const { line, column } = this.renumbering.original.locate(offset);
      return { file: this.path, line: line + this.renumbering.lineShift, column };
    }
    const starts = (this.lineStarts ??= this.findLineStarts());
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.path, line: low + 1, column: offset - starts[low]! + 1 };
  }

  private findLineStarts(): number[] {
    const { text, spliceOffsets } = this;
    const starts = [0];
    for (let end = text.indexOf("\n"), splice = 0; ; end = text.indexOf("\n", end + 1)) {
      while (splice < spliceOffsets.length && (end < 0 || spliceOffsets[splice]! <= end))
        starts.push(spliceOffsets[splice++]!);
      if (end < 0) return starts;
      starts.push(end + 1);
    }
  }
}
