// What scripts/build.js provides.

declare const PACKAGE_VERSION: string;

declare module "*.hbs" {
  const precompiled: TemplateSpecification;
  export default precompiled;
}

declare module "embedded:headers" {
  const textByName: Readonly<Record<string, string>>;
  export default textByName;
}

// The package's own entry point also loads its compiler, which only the build needs.
declare module "handlebars/dist/cjs/handlebars.runtime.js" {
  import Handlebars from "handlebars";
  export default Handlebars;
}
