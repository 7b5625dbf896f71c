// The files of a large library are tens of megabytes. As strings, the garbage collector would move them twice, joining
// them would copy them, and writing them would copy them again.

/** Short pieces are gathered, since each conversion has a cost of its own. */
const BLOCK_CHARACTERS = 16 * 1024;

/** Text that is built from many pieces, and kept as UTF-8. A piece must not end inside a character. */
export class LongText {
  private readonly full: Buffer[] = [];
  private gathered = "";

  constructor(...pieces: readonly (string | LongText)[]) {
    for (const piece of pieces) this.add(piece);
  }

  add(piece: string | LongText): void {
    if (typeof piece === "string") {
      if ((this.gathered += piece).length > BLOCK_CHARACTERS) this.seal();
      return;
    }
    this.seal();
    for (const block of piece.blocks) this.full.push(block);
  }

  get blocks(): readonly Buffer[] {
    this.seal();
    return this.full;
  }

  equals(bytes: Buffer): boolean {
    let offset = 0;
    const matches = this.blocks.every((block) => block.equals(bytes.subarray(offset, (offset += block.length))));
    return matches && offset === bytes.length;
  }

  toString(): string {
    return this.blocks.join("");
  }

  private seal(): void {
    if (this.gathered !== "") this.full.push(Buffer.from(this.gathered));
    this.gathered = "";
  }
}
