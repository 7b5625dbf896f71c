import declarations from "../../../templates/fortran/declarations.hbs";
import idiomatic from "../../../templates/fortran/idiomatic.hbs";
import interfaceBody from "../../../templates/fortran/interface.hbs";
import procedure from "../../../templates/fortran/procedure.hbs";
import support from "../../../templates/fortran/support.hbs";
import supportCopies from "../../../templates/fortran/support-copies.hbs";
import type { RecordDeclaration } from "../../model/declarations.js";
import { signatureOf } from "../../model/types.js";
import type { ParameterPlan } from "../plan/crossings.js";
import type { FortranCompiler } from "../../target/fortran-kinds.js";
import { ISO_C_BINDING_NAMES } from "../names/fortran-words.js";
import { template } from "../template.js";
import { accessorsOf, dereferencer, enumNamer, placer, type Accessor, type EnumNamerView } from "./accessors.js";
import type { Bindings } from "./bindings.js";
import { SUPPORT_NAMES } from "./entity-names.js";
import { HandleTypes } from "./handle-types.js";
import type { ProcedureView } from "./procedure.js";
import type { Callable, Linked, Routine } from "./routines.js";
import { docLines, finishSource, inChunks } from "./text.js";
import { elementSpec, type Needs, type WrapperContext } from "./wrapper-context.js";
import { needsNoWrapper, wrapperView } from "./wrappers.js";

/** Sections of higher rank are rare enough that a `void *` asks for them to be contiguous. */
const MAX_COPIED_RANK = 7;

interface GenericView {
  readonly doc: readonly string[];
  readonly name: string;
  readonly specifics: readonly string[];
}

interface IdiomaticView {
  readonly banner: readonly string[];
  readonly module: string;
  readonly helpers: Readonly<Record<"handle" | "isNull" | "string" | "stringAt", string>>;
  readonly needs: Needs;
  readonly ranks: readonly { rank: number; first: string; neighbours: { dimension: number; subscripts: string }[] }[];
  readonly handles: readonly { doc: readonly string[]; name: string; base: string }[];
  readonly wrappersUse: Readonly<Record<"intrinsic" | "exact" | "support", readonly string[]>>;
  readonly moduleUses: Readonly<Record<"exact" | "support", readonly string[]>>;
  readonly privateNames: readonly string[];
  readonly generics: readonly GenericView[];
  readonly procedures: readonly ProcedureView[];
  readonly enumNamers: readonly EnumNamerView[];
}

export interface IdiomaticModule {
  readonly text: string;
  readonly needs: Needs;
  readonly handles: HandleTypes;
  readonly accessors: ReadonlyMap<RecordDeclaration, readonly Accessor[]>;
}

const render = template<IdiomaticView>(idiomatic, {
  declarations,
  interface: interfaceBody,
  procedure,
  support,
  supportCopies,
});

/** `plainNames` are taken over from the exact module unchanged. */
export function idiomaticModule(
  bindings: Bindings,
  plainNames: readonly string[],
  banner: readonly string[],
  compiler: FortranCompiler,
): IdiomaticModule {
  const { context, callbacks, routes } = bindings;
  const { module, names, selected } = context;
  const handles = new HandleTypes(bindings);
  const helpers = {
    handle: handles.root,
    isNull: names.derive("is_null"),
    string: names.derive(`${module}_string`),
    stringAt: names.derive(`${module}_string_at`),
  };
  const wrapper: WrapperContext = {
    context,
    compiler,
    handles,
    callbacks,
    stringFunction: helpers.string,
    needs: { frees: new Set() },
  };

  const functions = new Functions(wrapper);
  for (const [declaration, route] of routes)
    if (route.kind === "callable" && !route.unexported) functions.add(declaration, route);
  const structs = selected
    .filter((declaration) => declaration.kind === "record")
    .filter((record) => context.forms.of(record));
  const accessors = new Map(structs.map((record) => [record, accessorsOf(record, wrapper)]));
  const procedures = [
    ...functions.procedures,
    ...structs.filter((record) => handles.records.has(record)).map((record) => dereferencer(record, wrapper)),
    ...structs.flatMap((record) => placer(record, wrapper)),
    ...[...accessors.values()].flat().flatMap((accessor) => accessor.procedures),
  ];

  const renamed = (local: string, original: string): string => (local === original ? local : `${local} => ${original}`);
  const secondNames = (areHandles: boolean): string[] =>
    handles.secondNames
      .filter(([, record]) => handles.records.has(record) === areHandles)
      .map(([name, record]) => renamed(name, names.of(record)));
  const lists = (items: readonly string[]): string[] => inChunks(items, 120).map((chunk) => chunk.join(", "));
  const handleNames = [...handles.records].map((record) => names.of(record));
  const structNames = structs.map((record) => renamed(handles.structName(record), names.of(record)));
  const enumNamers = selected.flatMap(
    (declaration) => (declaration.kind === "enum" && enumNamer(declaration, context)) || [],
  );
  const used = wordsIn(procedures, enumNamers);
  const onlyUsed = (items: readonly string[]): string[] => lists(items.filter((item) => used.has(item.split(" ")[0]!)));
  const view: IdiomaticView = {
    banner,
    module,
    helpers,
    needs: wrapper.needs,
    ranks: Array.from({ length: MAX_COPIED_RANK }, (_, index) => rankView(index + 1)),
    handles: [...handles.records].map((record) => ({
      doc: docLines(record),
      name: names.of(record),
      base: handles.baseNameOf(record),
    })),
    wrappersUse: {
      intrinsic: onlyUsed(ISO_C_BINDING_NAMES),
      exact: onlyUsed([...structNames, ...callbacks.interfaces.map(({ name }) => name)]),
      support: onlyUsed([helpers.string, ...handleNames, ...SUPPORT_NAMES]),
    },
    moduleUses: {
      exact: lists([...plainNames, ...structNames, ...secondNames(false), ...functions.reexported]),
      support: lists([...Object.values(helpers), ...handleNames, ...secondNames(true)]),
    },
    privateNames: [...onlyUsed(SUPPORT_NAMES), ...lists(functions.privateNames)],
    generics: functions.generics,
    procedures,
    enumNamers,
  };
  return { text: finishSource(render(view)), needs: wrapper.needs, handles, accessors };
}

/** The words in the procedures' types and statements, among which are all the names that they need from elsewhere. */
function wordsIn(procedures: readonly ProcedureView[], enumNamers: readonly EnumNamerView[]): Set<string> {
  const texts = new Set(enumNamers.map(({ kind }) => kind));
  for (const { declarations, locals, interfaces, body } of procedures) {
    for (const { type, entity } of [...declarations, ...locals]) texts.add(type).add(entity);
    for (const text of [...body, ...interfaces.map(({ imports }) => imports)]) texts.add(text);
  }
  // A word may start at the kind of a literal, as in `0_c_int`.
  return new Set([...texts].join().match(/[A-Za-z]\w*/g));
}

/** The subscripts of the first element, and of its neighbour in each dimension, whose address gives the stride. */
function rankView(rank: number): IdiomaticView["ranks"][number] {
  const dimensions = Array.from({ length: rank }, (_, index) => index + 1);
  const subscripts = (along: number): string =>
    dimensions.map((dimension) => `first(${dimension})${dimension === along ? " + 1" : ""}`).join(", ");
  return {
    rank,
    first: subscripts(0),
    neighbours: dimensions.map((dimension) => ({ dimension, subscripts: subscripts(dimension) })),
  };
}

/** Sorts C's functions into those that are re-exported, wrapped, or wrapped several times under a generic name. */
class Functions {
  readonly reexported: string[] = [];
  readonly privateNames: string[] = [];
  readonly generics: GenericView[] = [];
  readonly procedures: ProcedureView[] = [];

  constructor(private readonly wrapper: WrapperContext) {}

  add(declaration: Linked, { routines, whyShim, whyWrapperShim }: Callable): void {
    const { context, callbacks } = this.wrapper;
    const [{ name, form }] = routines as [Routine];
    const doc = docLines(declaration);
    const wrap = (specific: string, routine: Routine, options = {}): string => {
      const shimmed = routines.find((other) => other.form.suffix === routine.form.sameAs) ?? routine;
      const label = (whyShim ?? whyWrapperShim) ? context.shimLabel(shimmed.name) : declaration.label;
      this.procedures.push(
        wrapperView({ name: specific, label, call: routine.form, doc: [], ...options }, this.wrapper),
      );
      return specific;
    };
    const hidden = (suffix: string): string => {
      this.privateNames.push(context.names.derive(`${name}_${suffix}`));
      return this.privateNames.at(-1)!;
    };

    if (routines.length > 1) {
      const specifics = routines.map((routine, index) => wrap(index === 0 ? hidden("plain") : routine.name, routine));
      // A form that the generic could not tell from an earlier one is called by its own name.
      const keys = routines.map((routine) =>
        routine.form.parameters
          .slice(form.parameters.length)
          .map((extra) => this.genericKey(extra))
          .join(),
      );
      this.generics.push({
        doc,
        name,
        specifics: specifics.filter((_, index) => keys.indexOf(keys[index]!) === index),
      });
    } else if (form.parameters.some(({ crossing, type }) => crossing.kind === "callback" && callbacks.nameOf(type))) {
      // gfortran cannot always tell a `c_funptr` from a function that returns one. That form then goes by its own name.
      const isAmbiguous = form.parameters.some(
        ({ crossing }) => crossing.kind === "callback" && signatureOf(crossing.signature.result),
      );
      const byProcedure = wrap(hidden("procedure"), routines[0]!);
      const byAddress = wrap(isAmbiguous ? context.names.derive(`${name}_funptr`) : hidden("funptr"), routines[0]!, {
        callbacksByAddress: true,
      });
      this.generics.push({ doc, name, specifics: isAmbiguous ? [byProcedure] : [byProcedure, byAddress] });
    } else if (!whyWrapperShim && needsNoWrapper(form, this.wrapper)) {
      this.reexported.push(name);
    } else {
      wrap(name, routines[0]!, { doc });
    }
  }

  /** Equal for two arguments that generic resolution might confuse. */
  private genericKey({ crossing, type }: ParameterPlan): string {
    const { context, callbacks } = this.wrapper;
    if (crossing.kind === "anyCallback") return `function ${context.specOf(crossing.result)!.uses}`;
    // It might be confused with any of the above, so it takes the key of the first.
    if (crossing.kind === "callback" && callbacks.nameOf(type)) return "function c_int";
    if (crossing.kind === "handle") return "handle";
    if (crossing.kind === "string") return "character 1";
    const data = crossing.kind === "array" ? crossing.element : type;
    const kind = context.kinds.of(data);
    if (kind) return `${kind.category} ${kind.category === "logical" ? "" : kind.value}`;
    if (crossing.kind === "array" && context.crossings.handles.of(data)) return "handle";
    return crossing.kind === "pointer"
      ? signatureOf(type)
        ? "c_funptr"
        : "c_ptr"
      : (elementSpec(data, this.wrapper)?.uses ?? "c_ptr");
  }
}
