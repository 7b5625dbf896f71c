import { displayText } from "../../diagnostics/read-text.js";

const ENTITIES: Readonly<Record<string, string>> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

/** A view with every string in it made safe for text and for quoted attributes. All is escaped, so nothing can be missed. */
export function escapeAll<T>(view: T): T {
  if (typeof view === "string")
    return displayText(view)
      .replace(/[&<>"']/g, (character) => ENTITIES[character]!)
      .replace(/(?![\n\t])\p{Cc}|[\u202a-\u202e\u2066-\u2069]/gu, " ") as T;
  if (typeof view !== "object" || view === null) return view;
  if (Array.isArray(view)) return view.map(escapeAll) as T;
  return Object.fromEntries(Object.entries(view).map(([key, value]) => [key, escapeAll(value)])) as T;
}

export interface Phrase {
  readonly text: string;
  readonly isCode: boolean;
}

/** A message, cut at its backquotes. */
export function phrasesOf(message: string): Phrase[] {
  return message.split(/`([^`\n]+)`/).flatMap((text, index) => (text ? { text, isCode: index % 2 === 1 } : []));
}
