export const TARGET_CODES = {} as const;
