// The files of a large library are tens of megabytes. As strings, the garbage collector would move them twice, joining
// them would copy them, and writing them would copy them again.

const BLOCK_BYTES = 64 * 1024;
const MOST_BYTES_PER_UNIT = 3;

/** Text that is built from many pieces, and kept as UTF-8. A piece must not end inside a character. */
export class LongText {
  private readonly full: Buffer[] = [];
  private free = Buffer.alloc(0);
  private used = 0;

  constructor(...pieces: readonly (string | LongText)[]) {
    for (const piece of pieces) this.add(piece);
  }

  add(piece: string | LongText): void {
    if (typeof piece !== "string") {
      this.seal();
      for (const block of piece.blocks) this.full.push(block);
      return;
    }
    const mostBytes = MOST_BYTES_PER_UNIT * piece.length;
    if (this.used + mostBytes > this.free.length) {
      this.seal();
      this.free = Buffer.allocUnsafeSlow(mostBytes > BLOCK_BYTES ? Buffer.byteLength(piece) : BLOCK_BYTES);
    }
    this.used += this.free.write(piece, this.used);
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
    if (this.used === 0) return;
    this.full.push(this.free.subarray(0, this.used));
    this.free = this.free.subarray(this.used);
    this.used = 0;
  }
}
