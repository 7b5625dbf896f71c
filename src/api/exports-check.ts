export type { TargetedDiagnostic } from "../check/across-targets.js";
export type { ComparedLayout, LayoutDifference, LayoutSide } from "../check/layout-pairs.js";
export { toHtml } from "./check-page.js";
export type { CheckDetails, CheckedDeclaration, TargetVerdict } from "../check/report.js";
