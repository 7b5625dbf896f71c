export const BUILD_CODES = {} as const;
