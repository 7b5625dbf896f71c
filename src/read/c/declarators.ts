// Reads one declaration: takes its specifiers, respells the rest, gets its shape, and builds each declarator's type.
import { InputError } from "../../diagnostics/diagnostic.js";
import { decay, pointeeOf, resolve, type Parameter, type Type } from "../../model/types.js";
import { TokenCursor } from "../../preprocess/token-cursor.js";
import type { Token } from "../../preprocess/token.js";
import { flagOf, type Attribute } from "./attributes.js";
import { KEYWORDS } from "./keywords.js";
import { respell, type Piece } from "./respell.js";
import type { Scope } from "./scope.js";
import type { Context, DeclaratorShape, Step } from "./shape.js";
import { takeSpecifiers, type Specifiers } from "./specifiers.js";
import { withFunctionAttributes, withMachineType } from "./type-attributes.js";

// Layouts are computed in bits, which must stay exact in a JavaScript number.
const MAX_OBJECT_BYTES = 2 ** 48;

export interface Declarator {
  readonly name: Token | undefined;
  readonly type: Type;
  /** Its own and those of the specifiers. */
  readonly attributes: readonly Attribute[];
  readonly width?: readonly Token[];
  readonly initialiser?: readonly Token[];
}

export interface ParsedDeclaration {
  readonly specifiers: Specifiers;
  readonly declarators: readonly Declarator[];
}

/** `tokens` must not be empty, and stops before the `;`. */
export function parseDeclaration(
  tokens: readonly Token[],
  context: Context,
  scope: Scope,
  doc?: string,
): ParsedDeclaration {
  const first = tokens[0]!;
  const cursor = new TokenCursor(tokens, first);
  const specifiers = takeSpecifiers(cursor, scope, doc);
  if (!cursor.peek() && context !== "typeName") return { specifiers, declarators: [] };

  const { skeleton, pieces, extras } = respell(cursor, first, context, scope);
  const shape = scope.shapes.shapeOf(skeleton, context);
  if ("errorPiece" in shape || shape.declarators.length !== extras.length) {
    const { token } = pieces["errorPiece" in shape ? shape.errorPiece : 0]!;
    throw token.error("bad-declaration", `this declaration is malformed near \`${token.text}\``);
  }
  const builder = new TypeBuilder(pieces, scope);
  const declarators = shape.declarators.map((declarator, index): Declarator => {
    const { width, initialiser, attributes: own } = extras[index]!;
    const attributes = [...specifiers.attributes, ...own];
    return {
      name: builder.nameOf(declarator),
      type: builder.build(specifiers.type, declarator, attributes),
      attributes,
      width,
      initialiser,
    };
  });
  return { specifiers, declarators };
}

class TypeBuilder {
  /** The names of the parameters so far, which a later bound can use. Missing outside a parameter list. */
  private parameterNames: string[] | undefined;

  constructor(
    private readonly pieces: readonly Piece[],
    private readonly scope: Scope,
  ) {}

  nameOf({ name }: DeclaratorShape): Token | undefined {
    const token = name === undefined ? undefined : this.pieces[name]!.token;
    return token?.kind === "name" ? token : undefined;
  }

  build(base: Type, { steps }: DeclaratorShape, attributes: readonly Attribute[]): Type {
    if (attributes.length === 0) return steps.reduce((type, step) => this.apply(step, type), base);
    const type = steps.reduce((inner, step) => this.apply(step, inner), withMachineType(base, attributes, this.scope));
    return withFunctionAttributes(type, attributes, this.scope);
  }

  private apply(step: Step, type: Type): Type {
    const { token, qualifiers, bound } = this.pieces[step.piece]!;
    const { kind } = resolve(type);
    if (step.kind === "function") {
      if (kind === "function" || kind === "array")
        throw token.error("bad-declaration", `a function cannot return this ${kind}`);
      return this.signature(step, type);
    }
    if (step.kind === "pointer")
      return qualifiers ? { kind: "pointer", to: type, ...qualifiers } : { kind: "pointer", to: type };
    if (kind === "function" || kind === "void")
      throw token.error("bad-declaration", `an array cannot have ${kind} elements`);
    return { kind: "array", of: type, length: this.lengthIn(bound!, type, token) };
  }

  private lengthIn(bound: readonly Token[], element: Type, site: Token): number | undefined {
    const start = bound.findIndex(
      ({ text }) => !/^(qualifier|storage|ignored|flag)$/.test(KEYWORDS.get(text)?.role ?? ""),
    );
    if (start < 0 || bound.some(({ text }) => this.parameterNames?.includes(text))) return undefined;
    let length: bigint;
    try {
      length = this.scope.evaluator.integer(bound.slice(start), site);
    } catch (error) {
      // A parameter's bound may be `*`, or only known at run time.
      if (this.parameterNames && error instanceof InputError) return undefined;
      throw error;
    }
    const sizeBytes = Number(length) * (this.scope.types.extentOf(element)?.sizeBytes || 1);
    if (length < 0n || sizeBytes > MAX_OBJECT_BYTES)
      throw site.error("bad-declaration", `an array cannot have ${length} elements`);
    return Number(length);
  }

  private signature({ parameters: shapes, variadic }: Extract<Step, { kind: "function" }>, result: Type): Type {
    const outerNames = this.parameterNames;
    const names = (this.parameterNames = [...(outerNames ?? [])]);
    const parameters = shapes.flatMap((shape): Parameter | [] => {
      const { specifiers, token } = this.pieces[shape.specifiers]!;
      const declared = this.build(specifiers!.type, shape, specifiers!.attributes);
      const name = this.nameOf(shape)?.text;
      if (resolve(declared).kind === "void") {
        if (shapes.length === 1 && name === undefined) return [];
        throw token.error("bad-declaration", "a parameter cannot have type `void`");
      }
      if (name !== undefined) names.push(name);
      const type = decay(declared);
      const last = shape.steps.at(-1);
      const hasStaticBound =
        last?.kind === "array" && this.pieces[last.piece]!.bound!.some(({ text }) => text === "static");
      const nonnull =
        hasStaticBound || (pointeeOf(type) && flagOf(specifiers!.attributes, "nonnull")) ? true : undefined;
      return { name, type, passing: "value", nonnull };
    });
    this.parameterNames = outerNames;
    const unprototyped = shapes.length === 0 && !variadic && !this.scope.isC23;
    return {
      kind: "function",
      result,
      parameters,
      variadic: variadic || undefined,
      unprototyped: unprototyped || undefined,
    };
  }
}
