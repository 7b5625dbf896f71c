// Recognises executable statements, so that they can be passed over.
import type { Cursor } from "./cursor.js";

/** How they start, apart from assignments. */
export const EXECUTABLE =
  /call|if\(|do|else|end|return|continue|write|read|print|select|case|class(?:is|default)|type|rank|exit|cycle|goto|stop|error|(?:de)?allocate|nullify|open|close|inquire|rewind|backspace|flush|wait|where|forall|associate|critical|sync|(?:un)?lock|event|formteam|changeteam|failimage|notify|pause|assign/y;

/** Says whether the statement is an assignment. If not, the cursor is left at its start, or after a construct's name. */
export function skipAssignmentOrConstructName(cursor: Cursor): boolean {
  const { position } = cursor;
  cursor.skipName();
  if (!cursor.sees("::") && cursor.eat(":")) return false;
  for (let { next } = cursor; next === "(" || next === "[" || next === "%"; { next } = cursor) {
    if (cursor.eat("%")) cursor.skipName();
    else cursor.tryGroup();
  }
  const isAssignment = cursor.next === "=";
  cursor.position = position;
  return isAssignment;
}
