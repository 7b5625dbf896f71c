// What scripts/build.js provides.

declare const PACKAGE_VERSION: string;

declare module "*.hbs" {
  const compiled: import("./generate/template.js").CompiledTemplate;
  export default compiled;
}

declare module "embedded:headers" {
  const textByName: Readonly<Record<string, string>>;
  export default textByName;
}

declare module "embedded:shapes" {
  /** See scripts/common-shapes.js. */
  const tableByPlace: Readonly<Record<import("./read/c/shape.js").Place, string>>;
  export default tableByPlace;
}
