// The expressions that give a dummy argument's bounds and length at run time.

export type Specification =
  | { readonly kind: "number"; readonly value: number }
  /** Another dummy argument of the same procedure, by the name that it is declared with. */
  | { readonly kind: "argument"; readonly name: string }
  | {
      readonly kind: "operation";
      readonly operator: "+" | "-" | "*" | "/" | "**";
      readonly left: Specification;
      readonly right: Specification;
    }
  /** The `dim` of an inquiry is its second operand. */
  | { readonly kind: "intrinsic"; readonly name: SpecificationIntrinsic; readonly operands: readonly Specification[] }
  /** Such as a module variable, a component or a call of the user's function. */
  | { readonly kind: "unknown"; readonly text: string };

export const SPECIFICATION_INTRINSICS = [
  "abs",
  "lbound",
  "len",
  "len_trim",
  "max",
  "min",
  "mod",
  "size",
  "ubound",
] as const;
export type SpecificationIntrinsic = (typeof SPECIFICATION_INTRINSICS)[number];

/** A missing lower bound is 1. A missing upper bound is assumed. */
export interface Bounds {
  readonly lower?: Specification;
  readonly upper?: Specification;
}

/** The expression and all that it is made of. */
export function partsOf(specification: Specification): Specification[] {
  const inner =
    specification.kind === "operation"
      ? [specification.left, specification.right]
      : specification.kind === "intrinsic"
        ? specification.operands
        : [];
  return [specification, ...inner.flatMap(partsOf)];
}

/** In Fortran's syntax. */
export function spellSpecification(specification: Specification, nameOf = (name: string): string => name): string {
  const spell = (part: Specification, isOperand: boolean): string => {
    switch (part.kind) {
      case "number":
        return isOperand && part.value < 0 ? `(${part.value})` : String(part.value);
      case "argument":
        return nameOf(part.name);
      case "operation": {
        const text = `${spell(part.left, true)} ${part.operator} ${spell(part.right, true)}`;
        return isOperand ? `(${text})` : text;
      }
      case "intrinsic":
        return `${part.name}(${part.operands.map((operand) => spell(operand, false)).join(", ")})`;
      case "unknown":
        return part.text;
    }
  };
  return spell(specification, false);
}
