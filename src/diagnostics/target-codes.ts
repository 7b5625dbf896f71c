/** docs/targets.md explains each. */
export const TARGET_CODES = {
  "foreign-header": {
    severity: "warning",
    summary: "A header was read in place of the target's own, and may say something else.",
  },
} as const;
