import { diagnostic, type Diagnostic } from "../../../diagnostics/diagnostic.js";
import type { Fact } from "./facts.js";

const CLASSES = ["an integer", "a real", "a complex", "a pointer or record"];
const EDITED =
  "if the generated files were edited or are out of date, generate them again; otherwise check the compilers' flags";

/** Compares what the two sides of a probe printed. `stated` counts the facts that both got as far as stating. */
export function compareFacts(facts: readonly Fact[], output: string): { mismatches: Diagnostic[]; stated: number } {
  const statements = new Map(
    [...output.matchAll(/^isobind ([CF] \d+) ([\da-f]*)$/gm)].map(([, key, hex]) => [key!, Buffer.from(hex!, "hex")]),
  );
  const mismatches: Diagnostic[] = [];
  let stated = 0;
  facts.forEach((fact, id) => {
    const [c, fortran] = [statements.get(`C ${id}`), statements.get(`F ${id}`)];
    if (!c || !fortran) return;
    stated++;
    const { what, symbol, location, mask, help = EDITED } = fact;
    if (
      c.length === fortran.length &&
      c.every((byte, index) => ((byte ^ fortran[index]!) & (mask ? (mask[index] ?? 0) : 0xff)) === 0)
    )
      return;
    mismatches.push(
      diagnostic("probe-mismatch", `${what} is ${show(c, fact)} in C, but ${show(fortran, fact)} in Fortran`, {
        symbol,
        location,
        help,
      }),
    );
  });
  return { mismatches, stated };
}

function show(bytes: Buffer, { form }: Fact): string {
  if (form === "bytes")
    return `[${bytes
      .subarray(0, 24)
      .toString("hex")
      .replace(/..(?!$)/g, "$& ")}${bytes.length > 24 ? " ..." : ""}]`;
  return form === "class" ? CLASSES[bytes[0]!]! : String(bytes.readBigInt64LE());
}
