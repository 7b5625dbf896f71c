import { resolve, type Type } from "../../model/types.js";
import type { Token } from "../../preprocess/token.js";

/** How the items of a braced initialiser start, which is all that an array's length depends on. */
export class ItemStarts {
  private count = 0;
  private readonly kinds = new Set<"brace" | "string" | "irregular" | "value">();

  add({ kind, text }: Token): void {
    this.count++;
    // A designator can skip elements, and `#embed` stands for many.
    const isIrregular = text === "[" || text === "." || kind === "stray";
    this.kinds.add(isIrregular ? "irregular" : text === "{" ? "brace" : kind === "string" ? "string" : "value");
  }

  /** The type, with its length filled in if it is an array without one and each item is plainly one element. */
  complete(type: Type): Type {
    const array = resolve(type);
    if (array.kind !== "array" || array.length !== undefined) return type;
    const element = resolve(array.of);
    const isText = element.kind === "array" && resolve(element.of).kind === "integer";
    const isAggregate = element.kind === "array" || element.kind === "record";
    const isOneElement = (kind: string): boolean =>
      kind === "brace" ||
      (kind === "value" && !isAggregate) ||
      (kind === "string" && (isText || element.kind === "pointer"));
    return this.count > 0 && [...this.kinds].every(isOneElement)
      ? { ...array, const: type.const, length: this.count }
      : type;
  }
}
