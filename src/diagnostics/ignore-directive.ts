// Codes that went unseen behind punctuation would make the comment accept everything.
const IGNORE = /\bisobind:\s*ignore(-file)?(?![\w-])[\s:=[({<"'`]*([a-z][a-z-]*(?:[\s"'`]*,[\s"'`]*[a-z][a-z-]*)*)?/i;

/** The `isobind: ignore` in the text of a comment, in any language. No codes stand for all. */
export function ignoreDirectiveIn(comment: string): { codes: string[]; isForFile: boolean } | undefined {
  const match = IGNORE.exec(comment);
  return match ? { codes: match[2]?.toLowerCase().match(/[a-z-]+/g) ?? [], isForFile: Boolean(match[1]) } : undefined;
}
