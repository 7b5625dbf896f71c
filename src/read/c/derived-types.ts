import { limitExceeded, LIMITS } from "../../preprocess/limits.js";
import { resolve, type PointerType, type Qualifiers, type TagType, type Type } from "../../model/types.js";
import type { Token } from "../../preprocess/token.js";

const CONST: Qualifiers = { const: true };

export function qualifiersWith(others: Qualifiers | undefined, qualifier: keyof Qualifiers): Qualifiers {
  return !others && qualifier === "const" ? CONST : { ...others, [qualifier]: true };
}

/** Makes one object of each `struct S`, `const T` and `T *`, of which a library uses the same few thousands of times. */
export class DerivedTypes {
  private readonly constants = new Map<Type, Type>();
  private readonly pointers = new Map<Type, PointerType>();
  private readonly tags = new Map<string, TagType>();

  tag(kind: TagType["kind"], id: string): TagType {
    let tag = this.tags.get(id);
    if (!tag) this.tags.set(id, (tag = { kind, id }));
    return tag;
  }

  qualified(type: Type, qualifiers: Qualifiers | undefined): Type {
    if (qualifiers !== CONST) return qualifiers ? { ...type, ...qualifiers } : type;
    let constant = this.constants.get(type);
    if (!constant) this.constants.set(type, (constant = { ...type, const: true }));
    return constant;
  }

  pointerTo(type: Type): PointerType {
    let pointer = this.pointers.get(type);
    if (!pointer) this.pointers.set(type, (pointer = { kind: "pointer", to: type }));
    return pointer;
  }
}

/** Keeps types shallow enough for all the code that walks them by recursion. */
export class TypeDepths {
  /** By a typedef's name, or a record's id. */
  private readonly depths = new Map<string, number>();

  /** Notes a typedef or a record that is made of `parts`. */
  define(name: string, parts: readonly Type[], site: Token): void {
    let deepest = 0;
    for (const part of parts) deepest = Math.max(deepest, this.depthOf(part));
    this.depths.set(name, checkDepth(deepest + 1, site));
  }

  private depthOf(type: Type): number {
    switch (type.kind) {
      case "alias":
        return this.depths.get(type.name) ?? 0;
      case "record":
        return this.depths.get(type.id) ?? 0;
      case "pointer":
        // A walk does not go on into a record that is only pointed at.
        return resolve(type.to).kind === "record" ? 1 : 1 + this.depthOf(type.to);
      case "array":
        return 1 + this.depthOf(type.of);
      case "function":
        return (
          1 + type.parameters.reduce((most, { type }) => Math.max(most, this.depthOf(type)), this.depthOf(type.result))
        );
      default:
        return 0;
    }
  }
}

export function checkDepth(depth: number, site: Token): number {
  if (depth <= LIMITS.typeDepth) return depth;
  throw limitExceeded("typeDepth", "this type is nested more than % deep", site);
}
