// The one evaluator behind `#if`, enumerators, bounds and macros. It gives every expression a type, and a value if
// it has one at compile time, so it also tells what a macro that must run in C returns.
import type { TypeTable } from "../../model/type-table.js";
import {
  decay,
  hasQualifier,
  integerType,
  pointeeOf,
  pointerTo,
  resolve,
  sameType,
  signatureOf,
  VOID,
  type IntegerType,
  type Type,
} from "../../model/types.js";
import { pointerSizedName, unsignedName } from "../../target/c-types.js";
import type { Token } from "../token.js";
import type { ReadWatcher } from "../watcher.js";
import { Arithmetic, COMPARISONS } from "./arithmetic.js";
import { callBuiltin } from "./builtin-functions.js";
import { characterLiteral, numberLiteral, stringLiteral } from "./literals.js";
import { integerValueOf, runtimeValue, truthOf, type Operand } from "./operand.js";
import {
  ASSIGNMENT_OPERATORS,
  MEASURING_OPERATORS,
  parseExpression,
  type Expression,
  type TypeNames,
} from "./syntax.js";

export interface ExpressionScope extends TypeNames {
  readonly types: TypeTable;
  readonly watcher?: Pick<ReadWatcher, "operand">;
  lookUp(name: string): Operand | undefined;
}

type Of<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

export class Evaluator {
  readonly arithmetic: Arithmetic;
  private readonly types: TypeTable;
  private readonly sizeType: Type;
  private readonly numbers = new Map<string, Operand>();

  /** `int` is the type that plays its part, which in `#if` is the widest. */
  constructor(
    private readonly scope: ExpressionScope,
    int: IntegerType = integerType("int", scope.types.target),
  ) {
    const { target } = (this.types = scope.types);
    this.arithmetic = new Arithmetic(this.types, int);
    this.sizeType = {
      kind: "alias",
      name: "size_t",
      target: integerType(unsignedName(pointerSizedName(target)), target),
    };
  }

  evaluateTokens(tokens: readonly Token[], site: Token): Operand {
    return this.evaluate(parseExpression(tokens, site, this.scope));
  }

  /** The value of an integer constant expression. */
  integer(tokens: readonly Token[], site: Token): bigint {
    const { constant, undefinedBecause } = this.evaluateTokens(tokens, site);
    if (constant?.kind === "integer") return constant.value;
    throw (tokens[0] ?? site).error("not-constant", undefinedBecause ?? "it is not an integer constant");
  }

  evaluate(expression: Expression): Operand {
    const operand = this.operandOf(expression);
    this.scope.watcher?.operand(expression, operand);
    return operand;
  }

  private operandOf(expression: Expression): Operand {
    const { token } = expression;
    switch (expression.kind) {
      case "number":
        return this.number(token);
      case "character":
        return characterLiteral(token, this.types.target);
      case "string":
        return stringLiteral(expression.pieces, this.types.target);
      case "name":
        return this.name(token);
      case "typed":
        return { type: expression.type };
      case "cast":
        return this.arithmetic.convert(this.value(expression.operand), expression.type);
      case "unary":
        return this.unary(expression);
      case "binary":
        return this.binary(expression);
      case "conditional":
        return this.conditional(expression);
      case "call":
        return this.call(expression);
      case "member":
        return this.member(expression);
      case "offsetof": {
        const { address } = this.evaluate(expression.member);
        return address === undefined ? { type: this.sizeType } : this.arithmetic.integer(address, this.sizeType);
      }
      case "generic":
        return this.generic(expression);
    }
  }

  /** An expression as an operand: arrays and functions become pointers. */
  private value(expression: Expression): Operand {
    const operand = this.evaluate(expression);
    const type = decay(operand.type);
    if (type === operand.type || operand.constant) return operand;
    return operand.address === undefined
      ? runtimeValue(type, operand)
      : { type, constant: { kind: "address", value: operand.address } };
  }

  private number(token: Token): Operand {
    let operand = this.numbers.get(token.text);
    if (!operand)
      this.numbers.set(token.text, (operand = numberLiteral(token, this.types.target, this.arithmetic.int)));
    return operand;
  }

  private name(token: Token): Operand {
    const operand = this.scope.lookUp(token.text);
    if (!operand) throw token.error("not-constant", `\`${token.text}\` is not declared`);
    return operand;
  }

  private unary({ token, operand: inner }: Of<"unary">): Operand {
    if (MEASURING_OPERATORS.has(token.text)) return this.measure(token, this.evaluate(inner).type);
    const operand = token.text === "&" ? this.evaluate(inner) : this.value(inner);
    switch (token.text) {
      case "&": {
        const { type, address } = operand;
        return {
          type: pointerTo(type),
          constant: address === undefined ? undefined : { kind: "address", value: address },
        };
      }
      case "*": {
        const type = pointeeOf(decay(operand.type));
        if (!type) throw token.error("not-constant", "it dereferences something that is not a pointer");
        return { type, address: integerValueOf(operand) };
      }
      case "!": {
        const truth = truthOf(operand);
        return this.arithmetic.truth(truth === undefined ? undefined : !truth, operand);
      }
      case "++":
      case "--":
        return { type: operand.type };
      default:
        return this.arithmetic.unary(token, operand);
    }
  }

  private measure(operator: Token, type: Type): Operand {
    const extent = resolve(type).kind === "void" ? { sizeBytes: 1, alignBytes: 1 } : this.types.extentOf(type);
    if (!extent)
      throw operator.error("not-constant", `\`${operator.text}\` has no answer: ${this.types.whyIncomplete(type)}`);
    if (operator.text === "sizeof") return this.arithmetic.integer(BigInt(extent.sizeBytes), this.sizeType);
    // GNU's spelling gives the preferred alignment, which for 8-byte scalars on i686 is more than the required one.
    const isScalar = ["integer", "real"].includes(resolve(type).kind);
    const prefersEight = operator.text.startsWith("__") && isScalar && extent.sizeBytes === 8;
    return this.arithmetic.integer(BigInt(Math.max(extent.alignBytes, prefersEight ? 8 : 1)), this.sizeType);
  }

  private binary(expression: Of<"binary">): Operand {
    const { token } = expression;
    const left = this.value(expression.left);
    const right = this.value(expression.right);
    if (ASSIGNMENT_OPERATORS.has(token.text)) return { type: left.type };
    if (token.text === ",") return left.constant ? right : runtimeValue(decay(right.type), left, right);
    if (token.text === "&&" || token.text === "||") {
      const first = truthOf(left);
      const isDecided = first === undefined || first === (token.text === "||");
      return this.arithmetic.truth(isDecided ? first : truthOf(right), left, right);
    }
    const hasPointer = pointeeOf(decay(left.type)) ?? pointeeOf(decay(right.type));
    return hasPointer ? this.pointerArithmetic(token, left, right) : this.arithmetic.binary(token, left, right);
  }

  private pointerArithmetic(operator: Token, left: Operand, right: Operand): Operand {
    const [pointer, other] = pointeeOf(decay(left.type)) ? [left, right] : [right, left];
    const type = decay(pointer.type);
    const [base, amount] = [integerValueOf(pointer), integerValueOf(other)];
    const isConstant = base !== undefined && amount !== undefined;
    const compare = COMPARISONS.get(operator.text);
    if (compare)
      return this.arithmetic.truth(
        isConstant ? compare(Number(pointer === left ? base - amount : amount - base)) : undefined,
      );
    if (operator.text !== "+" && operator.text !== "-") {
      throw operator.error("not-constant", `\`${operator.text}\` does not apply to a pointer`);
    }
    const stepBytes = BigInt(this.types.extentOf(pointeeOf(type)!)?.sizeBytes || 1);
    if (pointeeOf(decay(other.type))) {
      const difference = integerType(pointerSizedName(this.types.target), this.types.target);
      return isConstant ? this.arithmetic.integer((base - amount) / stepBytes, difference) : { type: difference };
    }
    if (!isConstant) return runtimeValue(type, other);
    const value = base + (operator.text === "+" ? amount : -amount) * stepBytes;
    return this.arithmetic.convert({ type, constant: { kind: "address", value } }, type);
  }

  private conditional(expression: Of<"conditional">): Operand {
    const test = this.value(expression.test);
    const [then, otherwise] = [this.value(expression.then), this.value(expression.otherwise)];
    const types = [decay(then.type), decay(otherwise.type)];
    const pointers = types.filter((type) => pointeeOf(type));
    const type =
      pointers.find((pointer) => resolve(pointeeOf(pointer)!).kind !== "void") ??
      pointers[0] ??
      types.find((branch) => ["void", "record"].includes(resolve(branch).kind)) ??
      this.arithmetic.commonType(then, otherwise, expression.token);
    const truth = truthOf(test);
    return truth === undefined ? runtimeValue(type, test) : this.arithmetic.convert(truth ? then : otherwise, type);
  }

  private call(expression: Of<"call">): Operand {
    const { callee, token } = expression;
    const values = expression.arguments.map((argument) => this.value(argument));
    const builtin =
      callee.kind === "name" && callBuiltin(callee.token.text, values, this.arithmetic, this.types.target);
    if (builtin) return builtin;
    const signature = signatureOf(this.evaluate(callee).type);
    if (!signature) throw token.error("not-constant", "it calls something that is not a function");
    const { parameters, variadic, unprototyped } = signature;
    if (values.length < parameters.length || (values.length > parameters.length && !variadic && !unprototyped)) {
      throw token.error("not-constant", `it calls \`${callee.token.text}\` with the wrong number of arguments`);
    }
    return runtimeValue(signature.result, ...values);
  }

  private member({ token, object: inner }: Of<"member">): Operand {
    const object = this.evaluate(inner);
    const record = this.types.recordOf(object.type);
    const placed = record && this.types.namedFieldsOf(record).find(({ field }) => field.name === token.text);
    if (!placed) throw token.error("not-constant", `\`${token.text}\` is not a known member`);
    const type: Type = hasQualifier(object.type, "const") ? { ...placed.field.type, const: true } : placed.field.type;
    const isAddressable = object.address !== undefined && placed.field.widthBits === undefined;
    return { type, address: isAddressable ? object.address + BigInt(placed.offsetBits / 8) : undefined };
  }

  private generic({ token, test, choices }: Of<"generic">): Operand {
    const type = decay(this.evaluate(test).type);
    const pointsAtConst = (pointer: Type): boolean => hasQualifier(pointeeOf(pointer) ?? VOID, "const");
    const chosen =
      choices.find(
        (choice) => choice.type && sameType(choice.type, type) && pointsAtConst(choice.type) === pointsAtConst(type),
      ) ?? choices.find((choice) => !choice.type);
    if (!chosen) throw token.error("not-constant", "no branch of `_Generic` has the operand's type");
    return this.evaluate(chosen.value);
  }
}
