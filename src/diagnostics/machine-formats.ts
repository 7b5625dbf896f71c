// Diagnostics for code scanning and for continuous integration.
import { isAbsolute, relative, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { CATALOGUE } from "./catalogue.js";
import type { Diagnostic, SourceLocation } from "./diagnostic.js";
import { displayText } from "./read-text.js";

/** From the working directory, if the file is below it. */
function shortPath(file: string): string {
  const path = relative(".", file) || ".";
  return (isAbsolute(file) && path.startsWith("..") ? file : path).split(sep).join("/");
}

function withHelp({ message, help }: Diagnostic): string {
  return displayText(help ? `${message}\nhelp: ${help}` : message);
}

/**
 * A SARIF 2.1.0 log. Relative paths are resolved against the working directory. GitHub refuses the whole log if one
 * result has no location, so a diagnostic about the run itself is placed at the start of `fallbackFile`.
 *
 * @example
 * writeFileSync("isobind.sarif", JSON.stringify(toSarif((await check({ inputs: ["src", "lib.h"] })).diagnostics)));
 */
export function toSarif(diagnostics: readonly Diagnostic[], fallbackFile = "isobind.config.json"): object {
  const codes = [...new Set(diagnostics.map(({ code }) => code))];
  const physical = ({ file, line, column }: SourceLocation): object => {
    const path = shortPath(file);
    const uri = isAbsolute(path)
      ? pathToFileURL(path).href
      : path
          .split("/")
          .map((part) => encodeURIComponent(displayText(part)))
          .join("/");
    return { physicalLocation: { artifactLocation: { uri }, region: { startLine: line, startColumn: column } } };
  };
  // SARIF reads `[text](target)` as a link, and `{0}` as a placeholder.
  const literal = (text: string): object => ({
    text: (text.includes("](") ? text.replace(/[[\]]/g, "\\$&") : text).replace(/[{}]/g, "$&$&"),
  });
  const rules = codes.map((id) => ({
    id,
    shortDescription: { text: CATALOGUE[id].summary },
    defaultConfiguration: { level: CATALOGUE[id].severity },
  }));
  const results = diagnostics.map((found) => ({
    ruleId: found.code,
    ruleIndex: codes.indexOf(found.code),
    level: found.severity,
    message: literal(withHelp(found)),
    locations: [physical(found.location ?? { file: fallbackFile, line: 1, column: 1 })],
    relatedLocations: found.related.map(({ message, location }, id) => ({
      id,
      message: literal(message),
      ...physical(location),
    })),
    properties: { symbol: found.symbol },
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      { tool: { driver: { name: "isobind", version: PACKAGE_VERSION, rules } }, columnKind: "utf16CodeUnits", results },
    ],
  };
}

/**
 * Workflow commands, one to a line, that GitHub Actions shows as annotations.
 *
 * @example
 * process.stdout.write(toGitHubAnnotations((await check({ inputs: ["src", "lib.h"] })).diagnostics));
 */
export function toGitHubAnnotations(diagnostics: readonly Diagnostic[]): string {
  // Unescaped, a line break in the user's text would start a command of its own.
  const escaped = (text: string, special: RegExp): string =>
    text.replace(special, (character) => encodeURIComponent(character));
  return diagnostics
    .map((found) => {
      const { code, severity, location, related } = found;
      const place = location ? { file: shortPath(location.file), line: location.line, col: location.column } : {};
      const properties = Object.entries({ ...place, title: `isobind ${code}` }).map(
        ([key, value]) => `${key}=${escaped(String(value), /[%:,\p{Cc}]/gu)}`,
      );
      const others = related.map(({ message, location: { file, line } }) => `\n${message}: ${shortPath(file)}:${line}`);
      return `::${severity === "note" ? "notice" : severity} ${properties.join(",")}::${escaped(withHelp(found) + others.join(""), /[%\p{Cc}]/gu)}\n`;
    })
    .join("");
}
