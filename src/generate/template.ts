import Handlebars from "handlebars/dist/cjs/handlebars.runtime.js";

/** Makes a function of a precompiled template and the partials that it uses. Views hold all decisions and escaping. */
export function template<View>(
  main: TemplateSpecification,
  partials: Readonly<Record<string, TemplateSpecification>> = {},
): (view: View) => string {
  const render = Handlebars.template<View>(main);
  const compiled = Object.fromEntries(
    Object.entries(partials).map(([name, partial]) => [name, Handlebars.template(partial)]),
  );
  return (view) => render(view, { partials: compiled });
}
