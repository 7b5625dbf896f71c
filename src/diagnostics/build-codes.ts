export const BUILD_CODES = {
  "borrowed-flags": { severity: "note", summary: "A header is read with the flags of the nearest source." },
  "cut-line": { severity: "warning", summary: "A fixed-form line has code after its last column." },
} as const;
