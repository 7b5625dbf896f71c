import type { RecordReport } from "../model/layout-report.js";

/** A record as a table of its members and padding. `4:3` is bit 3 of byte 4, and `:5` is five bits. */
export function memoryMap({ kind, name, sizeBytes, alignBytes, fields, padding }: RecordReport): string {
  const rows = [...fields, ...padding.map((gap) => ({ ...gap, name: "(padding)", type: "" }))]
    .sort((a, b) => a.offsetBits - b.offsetBits)
    .map(
      (row) =>
        [bytesAndBits(row.offsetBits), bytesAndBits(row.sizeBits).replace(/^0:/, ":"), row.name, row.type] as const,
    );
  const nameWidth = rows.reduce((widest, row) => Math.max(widest, row[2].length), "member".length);
  const lines = [["offset", "size", "member", "type"] as const, ...rows].map(([offset, size, member, type]) =>
    `${offset.padStart(8)} ${size.padStart(7)}  ${member.padEnd(nameWidth)}  ${type}`.trimEnd(),
  );
  return `${kind} ${name}: ${sizeBytes} bytes, aligned to ${alignBytes}\n${lines.join("\n")}\n`;
}

function bytesAndBits(bits: number): string {
  return bits % 8 === 0 ? String(bits / 8) : `${Math.floor(bits / 8)}:${bits % 8}`;
}
