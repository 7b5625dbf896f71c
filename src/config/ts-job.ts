import { z } from "zod";
import { EMITS, RUNTIMES } from "../generate/typescript/runtimes.js";
import { annotationFields } from "./annotations.js";
import { fortranSourceFields, inputFields, outputFields } from "./fields.js";

export const tsJob = z.strictObject({
  command: z.literal("ts"),
  ...inputFields,
  ...outputFields,
  ...annotationFields,
  ...fortranSourceFields,
  runtime: z.enum(RUNTIMES).describe("The FFI that the module uses. koffi is for Node.").optional(),
  emit: z.enum(EMITS).describe("ts writes M.ts; js writes M.mjs and M.d.mts.").optional(),
});
