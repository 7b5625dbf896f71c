export type { Runtime } from "../generate/typescript/runtimes.js";
export { generateTypeScript, type TypeScriptOptions } from "./generate-typescript.js";
export { verifyTypeScript, type TypeScriptVerification, type VerifyTypeScriptOptions } from "./verify-typescript.js";
