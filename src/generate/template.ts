// Runs the templates, which scripts/compile-template.js has made functions of.

type Render = (view: unknown, root: unknown) => string;

/** What a compiled template calls. Text comes out indented for the place where the template is used as a partial. */
interface TemplateRuntime {
  /** Takes the end of the result. The line after a partial's last belongs to the template around it. */
  readonly end: (text: string) => string;
  readonly value: (value: string | number | boolean | null | undefined) => string;
  readonly partial: (name: string, indent: string) => Render;
  readonly isTrue: (value: unknown) => boolean;
  readonly itemsOf: (value: unknown) => readonly unknown[];
  readonly keysOf: (value: object) => readonly string[] | undefined;
}

export type CompiledTemplate = (runtime: TemplateRuntime) => Render;

type Partials = Readonly<Record<string, CompiledTemplate>>;

/** Makes a function of a compiled template and the partials that it uses. Views hold all decisions and escaping. */
export function template<View>(main: CompiledTemplate, partials: Partials = {}): (view: View) => string {
  let render: Render | undefined;
  return (view) => (render ??= main(runtimeFor(partials, "", "")))(view, view);
}

/** The template is indented by `own` more than the one around it. */
function runtimeFor(partials: Partials, outer: string, own: string): TemplateRuntime {
  const indent = outer + own;
  const openLine = `\n${indent}`;
  const value: TemplateRuntime["value"] = (given) => {
    if (typeof given !== "string") return String(given ?? "");
    return indent && given.includes("\n") ? given.replaceAll("\n", openLine) : given;
  };
  return {
    end: (text) => (own && text.endsWith(openLine) ? text.slice(0, -own.length) : text),
    value,
    partial: (name, more) => partialAt(partials, name, indent, more),
    isTrue,
    itemsOf,
    keysOf: (value) => (Symbol.iterator in value ? undefined : Object.keys(value)),
  };
}

/** A partial that is indented by `more` than the template around it. */
function partialAt(partials: Partials, name: string, indent: string, more: string): Render {
  let render: Render | undefined;
  return (view, root) => {
    const compiled = partials[name];
    if (!compiled) throw new Error(`the partial ${name} was not given`);
    const text = (render ??= compiled(runtimeFor(partials, indent, more)))(view, root);
    return text && more + text;
  };
}

function isTrue(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

function itemsOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (typeof value !== "object" || value === null) return [];
  return Symbol.iterator in value ? [...(value as Iterable<unknown>)] : Object.values(value);
}
