export const TYPESCRIPT_CODES = {
  "type-error": { severity: "error", summary: "A TypeScript module does not pass the strict type check." },
} as const;
