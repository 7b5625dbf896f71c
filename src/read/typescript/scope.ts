import type { SourceFile } from "./syntax.js";
import type { Cell, Table } from "./values.js";

export class Scope {
  readonly cells = new Map<string, Cell>();

  constructor(
    readonly file: SourceFile,
    /** Where `export` puts things. */
    readonly exports: Table,
    private readonly parent?: Scope,
    private readonly isBlock = false,
  ) {}

  block(): Scope {
    return new Scope(this.file, this.exports, this, true);
  }

  /** The scope of a function or a namespace. */
  body(exports = this.exports): Scope {
    return new Scope(this.file, exports, this);
  }

  /** Where a `var` lives. */
  get outermostBlock(): Scope {
    return this.isBlock ? this.parent!.outermostBlock : this;
  }

  find(name: string): Cell | undefined {
    return this.cells.get(name) ?? this.parent?.find(name);
  }
}
