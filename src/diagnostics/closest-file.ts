/** Of several declarations of one name, as separate programs have them, the one whose path is most like `file`. */
export function closestTo<T>(file: string, candidates: readonly T[], fileOf: (candidate: T) => string): T | undefined {
  const likeness = (candidate: T): number => {
    const other = fileOf(candidate);
    let length = 0;
    while (length < file.length && other[length] === file[length]) length++;
    return length;
  };
  if (candidates.length <= 1) return candidates[0];
  return candidates.reduce((best, candidate) => (likeness(candidate) > likeness(best) ? candidate : best));
}
