export type { Portability } from "../generate/output.js";
