import type { Result } from "../diagnostics/diagnostic.js";
import { nodeHost, type FileHost } from "../diagnostics/file-host.js";
import { checkPage } from "../generate/html/page.js";
import type { CheckReport } from "../check/report.js";

/**
 * The result of a check as one page that needs no other file. The host supplies the lines of source that it shows.
 * The list of declarations and the drawings of types need a check with the option `details`.
 *
 * @example
 * writeFileSync("check.html", toHtml(await check({ inputs: ["src", "lib.h"], details: true })));
 */
export function toHtml({ value: report, diagnostics }: Result<CheckReport>, host: FileHost = nodeHost): string {
  return checkPage(report, diagnostics, host);
}
