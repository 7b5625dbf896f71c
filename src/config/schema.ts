import { z } from "zod";
import { FORTRAN_COMPILERS } from "../target/fortran-kinds.js";
import { annotationFields, procedureAnnotations } from "./annotations.js";
import { checkJob } from "./check-job.js";
import { fortranSourceFields, inputFields, outputFields } from "./fields.js";
import { tsJob } from "./ts-job.js";

export const CONFIG_FORMAT_VERSION = 1;

const fortranJob = z.strictObject({
  command: z.literal("fortran"),
  ...inputFields,
  ...outputFields,
  ...annotationFields,
  compiler: z.enum(FORTRAN_COMPILERS).describe("flang tunes array arguments for flang alone.").optional(),
  compareTargets: z
    .boolean()
    .describe("Read the headers for every target that may differ, however large they are.")
    .optional(),
});

const cJob = z.strictObject({ command: z.literal("c"), ...inputFields, ...outputFields, ...fortranSourceFields });

const shimJob = cJob.extend({ command: z.literal("shim"), functions: procedureAnnotations });

export const configSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z.literal(CONFIG_FORMAT_VERSION).describe("The version of this format.").optional(),
    jobs: z.array(z.discriminatedUnion("command", [fortranJob, cJob, shimJob, tsJob, checkJob])).min(1),
  })
  .meta({ title: "isobind.config.json" });

export type Config = z.infer<typeof configSchema>;
export type Job = Config["jobs"][number];

/** The JSON Schema of the config file, which ships as `isobind.schema.json`. */
export function configJsonSchema(): object {
  return z.toJSONSchema(configSchema, { target: "draft-7" });
}
