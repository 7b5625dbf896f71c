// docs/build-systems.md explains each.
export const BUILD_CODES = {
  "borrowed-flags": { severity: "note", summary: "A header is read with the flags of the nearest source." },
} as const;
