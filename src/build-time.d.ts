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
