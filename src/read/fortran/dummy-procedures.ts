// What only executable code tells about a dummy argument: that it is a procedure, how it is called, and whether a
// pointer to it is kept.
import type { Entity, FortranProcedure, FortranType } from "../../model/fortran.js";
import { Cursor, splitSpan } from "./cursor.js";
import type { NameLookup } from "./name-lookup.js";
import { attempt, type Resolver } from "./resolver.js";
import { foldedText, type Span } from "./source-text.js";
import { Declared, type ProcedureSyntax, type Scope } from "./syntax.js";

const REFERENCE = /'[^'\n]*'|"[^"\n]*"|(?<![\w$%])\d*([a-z][\w$]*)/g;
const BEFORE_OPERAND = "=(,+-*/.<>:[";

/** A name that is called, or that has parentheses after it in an expression. */
interface Reference {
  readonly key: string;
  readonly isCall: boolean;
  readonly actuals: readonly Span[];
  readonly scope: Scope;
}

interface Body {
  readonly references: Reference[];
  /** The names after `=>`. */
  readonly targets: Set<string>;
}

type Actual = Pick<Entity, "name" | "type" | "shape">;

interface Call {
  readonly actuals: readonly Actual[];
  readonly result?: FortranType;
}

export class DummyProcedures {
  private readonly bodies = new Map<Scope, Body>();
  private readonly inner = new Map<Scope, Scope[]>();
  /** The scopes of external and separate module procedures, which are found by name alone. */
  private readonly separate = new Map<string, Scope>();
  private readonly externals = new Map<string, ProcedureSyntax>();

  constructor(
    scopes: readonly Scope[],
    procedures: readonly ProcedureSyntax[],
    private readonly lookup: NameLookup,
    private readonly resolver: Resolver,
  ) {
    for (const scope of scopes) {
      const { parent, kind } = scope;
      if (!parent || (kind !== "procedure" && kind !== "block")) continue;
      if (parent.kind === "submodule") this.separate.set(scope.name.key, scope);
      else if (parent.kind === "procedure" || parent.kind === "block")
        this.inner.set(parent, [...(this.inner.get(parent) ?? []), scope]);
    }
    for (const procedure of procedures) {
      if (procedure.place !== "definition") continue;
      if (procedure.scope.parent?.kind === "file") this.externals.set(procedure.name.key, procedure);
      for (const dummy of procedure.dummies) if (this.isCalledUndeclared(dummy)) dummy.add("external");
    }
  }

  /** `entity` with what the code says of it, if it is a procedure. */
  describe(dummy: Declared, entity: Entity): Entity {
    const { type } = entity;
    if (type.kind !== "procedure") return entity;
    const reached = this.reachedBy(dummy);
    const kept = [...reached].some(({ key, scope }) => this.bodyOf(scope).targets.has(key));
    return { ...entity, type: { ...type, usage: type.interface ? undefined : this.usageOf(dummy, reached) }, kept };
  }

  private isCalledUndeclared(dummy: Declared): boolean {
    const { key, scope, dimensions, procedure, intent, typeSpec, attributes } = dummy;
    if (dimensions || procedure || intent || typeSpec?.form === "procedure" || attributes.includes("value"))
      return false;
    const isSubstring = ({ actuals }: Reference): boolean =>
      actuals.length === 1 && splitSpan(actuals[0]!, ":").length > 1;
    return this.bodyOf(scope).references.some((reference) => reference.key === key && !isSubstring(reference));
  }

  /** The dummy argument, and those of the procedures that it is handed on to. */
  private reachedBy(start: Declared): Set<Declared> {
    const reached = new Set([start]);
    for (const { key, scope } of reached) {
      for (const reference of this.bodyOf(scope).references) {
        const position = reference.actuals.findIndex((actual) => foldedText(actual).split("=").at(-1) === key);
        if (position < 0) continue;
        const found = this.lookup.find(reference.key, "other", reference.scope);
        const declared = found instanceof Declared ? found.procedure : undefined;
        const callee = declared?.place === "definition" ? declared : (this.externals.get(reference.key) ?? declared);
        const [keyword, value] = foldedText(reference.actuals[position]!).split("=");
        const next = value ? callee?.dummies.find((dummy) => dummy.key === keyword) : callee?.dummies[position];
        if (next) reached.add(next);
      }
    }
    return reached;
  }

  /** The interface that every call agrees on. */
  private usageOf({ name, location }: Declared, reached: ReadonlySet<Declared>): FortranProcedure | undefined {
    const calls = [...reached].flatMap((dummy) =>
      this.bodyOf(dummy.scope)
        .references.filter(({ key }) => key === dummy.key)
        .map((reference) => this.callOf(dummy, reference)),
    );
    const known = calls.filter((call) => call !== undefined);
    const [first] = known;
    if (!first || known.some((call) => signatureOf(call) !== signatureOf(first))) return undefined;
    const dummies = first.actuals.map((actual, index): Entity => {
      const shape = known.find(({ actuals }) => actuals[index]!.shape)?.actuals[index]!.shape;
      const isRepeated = first.actuals.findIndex((other) => other.name === actual.name) < index;
      const dummyName = actual.name && !isRepeated ? actual.name : `argument${index + 1}`;
      return { name: dummyName, type: actual.type, shape, attributes: [], location };
    });
    const result = first.result && { name, type: first.result, attributes: [], location };
    return { name, location, role: "dummy", isPublic: false, elemental: false, dummies, result };
  }

  private callOf(dummy: Declared, { isCall, actuals: spans, scope }: Reference): Call | undefined {
    const actuals = spans.map((span) => this.actualOf(span, scope));
    const result = isCall ? undefined : this.resolver.resultTypeOf(dummy);
    const isKnown = actuals.every((actual) => actual !== undefined) && (!result || isNumeric(result));
    return isKnown ? { actuals, result } : undefined;
  }

  /** Only numbers and logicals, as these are all passed as one address, whatever the callee declares. */
  private actualOf(span: Span, scope: Scope): Actual | undefined {
    const text = foldedText(span);
    // The evaluator does not type a comparison of variables.
    if (/[<>=]|\.[a-z]+\./.test(text) && !/^\.(true|false)\.$/.test(text)) return undefined;
    const cursor = new Cursor(span.text, span.start);
    const name = cursor.atName ? cursor.name() : undefined;
    const found = name && this.lookup.find(name.key, "other", scope);
    if (name && cursor.position === span.end && found && "reason" in found && !found.missingModules) {
      const { type } = this.resolver.entityOf(new Declared(name, scope));
      return isNumeric(type) ? { name: name.name, type } : undefined;
    }
    const value = attempt(() => this.resolver.evaluate(span, scope));
    if ("reason" in value || !isNumeric(value.type)) return undefined;
    if (cursor.next === "(") cursor.tryGroup();
    const variable = found instanceof Declared && cursor.position === span.end ? found : undefined;
    // An element may stand for the rest of its array.
    const isArray = value.extents !== undefined || variable?.dimensions !== undefined;
    const shape = isArray ? ({ form: "assumed-size", extents: [undefined] } as const) : undefined;
    return { name: variable?.name ?? "", type: value.type, shape };
  }

  private bodyOf(declaring: Scope): Body {
    let body = this.bodies.get(declaring);
    if (body) return body;
    this.bodies.set(declaring, (body = { references: [], targets: new Set() }));
    const isSeparate = declaring.kind === "interface body" && declaring.imports === "all";
    const outermost = (isSeparate && this.separate.get(declaring.name.key)) || declaring;
    const scopes = [outermost];
    for (const scope of scopes) {
      scopes.push(...(this.inner.get(scope) ?? []));
      const isHidden = (key: string): boolean => scope !== outermost && scope.symbols.has(key);
      for (const span of scope.actions ?? []) scanActions(span, scope, isHidden, body);
    }
    return body;
  }
}

function scanActions(span: Span, scope: Scope, isHidden: (key: string) => boolean, body: Body): void {
  const text = foldedText(span);
  for (const { 0: whole, 1: word, index } of text.matchAll(REFERENCE)) {
    if (word === undefined) continue;
    const isOperand = index > 0 && BEFORE_OPERAND.includes(text[index - 1]!);
    const cursor = new Cursor(span.text, span.start + index + whole.length);
    const inside = cursor.next === "(" ? cursor.tryGroup() : undefined;
    const isCall = !isOperand && word.startsWith("call") && cursor.atEnd;
    const key = isCall ? word.slice("call".length) : word;
    if (isHidden(key)) continue;
    if (!inside && text.endsWith("=>", index)) body.targets.add(key);
    const actuals = inside && inside.end > inside.start ? splitSpan(inside, ",") : [];
    if (isCall || (isOperand && inside)) body.references.push({ key, isCall, actuals, scope });
  }
}

function isNumeric(type: FortranType): boolean {
  return type.kind === "intrinsic" && type.category !== "character";
}

function signatureOf({ actuals, result }: Call): string {
  const keyOf = (type?: FortranType): string => (type?.kind === "intrinsic" ? type.category + type.kindValue : "");
  return [result, ...actuals.map(({ type }) => type)].map(keyOf).join();
}
