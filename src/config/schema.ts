import { z } from "zod";
import { CATALOGUE } from "../diagnostics/catalogue.js";
import { FORTRAN_COMPILERS } from "../target/fortran-kinds.js";

export const CONFIG_FORMAT_VERSION = 1;

const text = z.string().min(1);
const texts = (description: string): z.ZodOptional<z.ZodArray<typeof text>> =>
  z.array(text).describe(description).optional();
const cName = z.string().regex(/^[A-Za-z_]\w*$/, "expected the name of a C function");

/** What every job has. Paths are relative to the config file. */
export const inputFields = {
  inputs: z.array(text).min(1).describe("Paths, directories, or names of headers on the include path."),
  includeDirs: texts("Directories to search for included files, as -I."),
  defines: texts("Macros as NAME or NAME=VALUE, as -D."),
  undefines: texts("Macros to undefine after the defines, as -U."),
  include: texts("Headers to read first, without selecting them."),
  pkgConfig: texts("pkg-config packages that give flags and libraries."),
  libs: texts("Libraries, by name or path, whose exported symbols are read."),
  cc: text.describe("The C compiler that supplies include paths and macros.").optional(),
  target: text.describe("The platform, such as aarch64-linux-gnu.").optional(),
  sysroot: text.describe("The root of the target's system headers.").optional(),
  from: texts("Globs for the files whose declarations are selected."),
  allow: texts("Regular expressions for the whole names to select."),
  block: texts("Regular expressions for the whole names to leave out."),
};

export const outputFields = {
  module: text.describe("The name of the module and its files.").optional(),
  output: text.describe("The directory to write to.").optional(),
};

const parameter = z.strictObject({
  intent: z.enum(["in", "out", "inout"]).describe("What C does with the data.").optional(),
  as: z
    .enum(["array", "string", "string-buffer", "string-array", "pointer"])
    .describe("What the pointer stands for.")
    .optional(),
  length: text.describe("The integer parameter that takes this one's length, and which callers leave out.").optional(),
  capacity: z.int().positive().describe("The number of bytes that C may write to a string buffer.").optional(),
  free: cName.describe("The C function that frees a string returned through char **.").optional(),
  nullable: z.boolean().describe("Whether callers may leave it out to pass NULL.").optional(),
});

const result = z.strictObject({
  as: z.enum(["string", "array", "pointer"]).describe("What the returned pointer stands for.").optional(),
  length: z
    .union([text, z.int().positive()])
    .describe("The number of elements, or the parameter that gives or receives it.")
    .optional(),
  free: cName.describe("The C function that frees the result, once it has been copied.").optional(),
});

const functionAnnotation = z.strictObject({
  parameters: z.record(text, parameter).describe("By name, or by position as in #1.").optional(),
  result: result.optional(),
  variadic: z.array(z.array(text).min(1)).describe("Lists of C types for the extra arguments.").optional(),
});

export const annotationFields = {
  rename: z.record(text, text).describe("Generated names, by C name.").optional(),
  stripPrefixes: texts("Prefixes to take off C names."),
  functions: z
    .record(text, functionAnnotation)
    .describe("Annotations, by a regular expression for whole function names.")
    .optional(),
  prototypes: z.record(text, text).describe("The prototypes of macros, as in int (int a, int b), by name.").optional(),
  records: z
    .record(text, z.enum(["handle", "struct"]))
    .describe("How pointers to a struct are passed, by name pattern.")
    .optional(),
  variables: z
    .record(text, z.enum(["accessor", "variable"]))
    .describe("How a global is reached, by name pattern.")
    .optional(),
};

const fortranJob = z.strictObject({
  command: z.literal("fortran"),
  ...inputFields,
  ...outputFields,
  ...annotationFields,
  compiler: z.enum(FORTRAN_COMPILERS).describe("flang tunes array arguments for flang alone.").optional(),
});

const fortranSourceFields = {
  compiler: z.enum(FORTRAN_COMPILERS).describe("The Fortran compiler whose kinds and macros apply.").optional(),
  sourceForm: z.enum(["free", "fixed"]).describe("The form of all Fortran files.").optional(),
  fixedLineLength: z.int().nonnegative().describe("Where fixed-form lines end, or 0 for nowhere.").optional(),
  cpp: z.boolean().describe("Whether to preprocess every Fortran file.").optional(),
  openmp: z.boolean().describe("Whether the lines after the sentinel !$ are code.").optional(),
};

const cJob = z.strictObject({ command: z.literal("c"), ...inputFields, ...outputFields, ...fortranSourceFields });

const ignoreRule = z
  .strictObject({
    codes: z
      .array(z.enum(Object.keys(CATALOGUE)))
      .min(1)
      .describe("Diagnostic codes.")
      .optional(),
    symbols: texts("Regular expressions for whole binding labels and C names."),
    files: texts("Globs for Fortran files."),
    reason: text.describe("Why these findings are accepted.").optional(),
  })
  .refine(({ codes, symbols, files }) => codes ?? symbols ?? files, "a rule needs codes, symbols or files");

const checkJob = z.strictObject({
  command: z.literal("check"),
  ...inputFields,
  ...fortranSourceFields,
  types: z.record(text, text).describe("The C struct that a derived type stands for, by the type's name.").optional(),
  ignore: z.array(ignoreRule).describe("Findings to accept: those that match all that a rule gives.").optional(),
  baseline: text.describe("A file of earlier findings, which are not reported again.").optional(),
});

export const configSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z.literal(CONFIG_FORMAT_VERSION).describe("The version of this format.").optional(),
    jobs: z.array(z.discriminatedUnion("command", [fortranJob, cJob, checkJob])).min(1),
  })
  .meta({ title: "isobind.config.json" });

export type Config = z.infer<typeof configSchema>;
export type Job = Config["jobs"][number];

/** The JSON Schema of the config file, which ships as `isobind.schema.json`. */
export function configJsonSchema(): object {
  return z.toJSONSchema(configSchema, { target: "draft-7" });
}
