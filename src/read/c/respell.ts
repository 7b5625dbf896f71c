// Turns a declaration into a skeleton that tree-sitter-c cannot misread. The grammar knows no typedef names and lacks
// much of GNU C and C23, so specifiers, attributes and expressions are lifted out, and one letter stands for each:
//
//   const size_t *restrict f(int n, T a[n + 1]) __attribute__((pure))     T*x(Tx,Tx[)
import { InputError } from "../../diagnostics/diagnostic.js";
import type { Qualifiers } from "../../model/types.js";
import type { TokenCursor } from "../../preprocess/token-cursor.js";
import { closingIndex, isOpening, type Token } from "../../preprocess/token.js";
import { takeAttributes, type Attribute } from "./attributes.js";
import { KEYWORDS } from "./keywords.js";
import type { Context } from "./shape.js";
import { takeSpecifiers, unexpectedName, type Specifiers } from "./specifiers.js";
import type { Scope } from "./scope.js";

export interface Piece {
  readonly token: Token;
  /** Of a parameter. Its attributes include those in the parameter's declarator. */
  readonly specifiers?: Specifiers;
  /** After a `*`. */
  readonly qualifiers?: Qualifiers;
  /** Between `[` and `]`. */
  readonly bound?: readonly Token[];
}

/** What stands beside one declarator of the list. */
export interface Extras {
  readonly attributes: Attribute[];
  width?: readonly Token[];
  initialiser?: readonly Token[];
}

export interface Respelled {
  readonly skeleton: string;
  readonly pieces: readonly Piece[];
  readonly extras: readonly Extras[];
}

/** A new declaration starts at `resumeAt`, though the one before has no `;`. */
export class MissingSemicolon extends InputError {
  constructor(
    after: Token,
    readonly resumeAt: Token,
  ) {
    super("bad-declaration", "expected `;` after this declaration", { location: after.location });
  }
}

/** Respells the declarators that follow the specifiers, which are piece 0. */
export function respell(cursor: TokenCursor, first: Token, context: Context, scope: Scope): Respelled {
  let skeleton = "T";
  const pieces: Piece[] = [{ token: first }];
  const extras: Extras[] = [{ attributes: [] }];
  const add = (letter: string, piece: Piece): void => {
    skeleton += letter;
    pieces.push(piece);
  };
  // For each open parenthesis, the attributes of the declarator or parameter around it.
  const parentheses: { owner: Attribute[]; dropped?: true }[] = [];
  let owner = extras[0]!.attributes;
  let needsName = context !== "typeName";

  for (takeAttributes(cursor, owner); cursor.peek(); takeAttributes(cursor, owner)) {
    const token = cursor.peek()!;
    const { text } = token;
    const previous = skeleton[skeleton.length - 1]!;
    const isOutermost = parentheses.length === 0;
    if (token.kind === "name") {
      if (!"T*(,".includes(previous) || (KEYWORDS.get(text)?.role ?? "attribute") !== "attribute") {
        if (isOutermost && previous !== "x" && scope.startsSpecifiers(token))
          throw new MissingSemicolon(cursor.peek(-1)!, token);
        throw unexpectedName(previous === "x" && !/^[A-Z_\d]+$/.test(text) ? pieces.at(-1)!.token : token);
      }
      // Parentheses that open at a name change nothing, and the grammar could take the name for a parameter's type.
      for (let depth = parentheses.length - 1; skeleton.endsWith("("); depth--) {
        parentheses[depth]!.dropped = true;
        skeleton = skeleton.slice(0, -1);
        pieces.pop();
      }
      add("x", { token: cursor.take() });
      needsName = false;
    } else if (text === "*") {
      add("*", { token: cursor.take(), qualifiers: takeQualifiers(cursor, owner) });
    } else if (text === "[") {
      add("[", { token, bound: cursor.takeGroup("[") });
    } else if (isOutermost && text === (context === "member" ? ":" : "=")) {
      // The grammar has no unnamed bit-fields, so the colon stands in for the name.
      if (needsName && text === ":") add("x", { token });
      add(text, { token: cursor.take() });
      extras[extras.length - 1]![text === ":" ? "width" : "initialiser"] = takeExpression(cursor);
    } else if (text === ")" && !isOutermost) {
      const closed = parentheses.pop()!;
      owner = closed.owner;
      cursor.take();
      if (!closed.dropped) add(")", { token });
    } else if (text === "(" || text === "," || text === "...") {
      add(text[0]!, { token: cursor.take() });
      if (text === "(") parentheses.push({ owner });
      if (text === "," && isOutermost) {
        extras.push({ attributes: (owner = []) });
        needsName = true;
      } else if (!needsName && startsParameter(cursor, text, previous, scope)) {
        const start = cursor.peek()!;
        const specifiers = takeSpecifiers(cursor, scope);
        owner = specifiers.attributes;
        add("T", { token: start, specifiers });
      }
    } else {
      throw token.error("bad-declaration", `unexpected \`${text}\``);
    }
  }
  return { skeleton, pieces, extras };
}

/** Whether a parameter follows `separator`. After `(` it may also be a declarator in parentheses. */
function startsParameter(cursor: TokenCursor, separator: string, previous: string, scope: Scope): boolean {
  const start = cursor.index;
  takeAttributes(cursor, []);
  const next = cursor.peek();
  cursor.index = start;
  if (next?.kind !== "name" || separator === "...") return false;
  return separator === "," || previous === "x" || previous === ")" || scope.startsSpecifiers(next);
}

function takeQualifiers(cursor: TokenCursor, attributes: Attribute[]): Qualifiers | undefined {
  let qualifiers: Qualifiers | undefined;
  for (;;) {
    takeAttributes(cursor, attributes);
    const keyword = KEYWORDS.get(cursor.peek()?.text ?? "");
    if (keyword?.role === "qualifier") qualifiers = { ...qualifiers, [keyword.qualifier]: true };
    else if (keyword?.role !== "ignored") return qualifiers;
    cursor.take();
  }
}

/** Up to the next declarator, or to the attributes after a bit width. */
function takeExpression(cursor: TokenCursor): Token[] {
  const start = cursor.index;
  for (
    let token = cursor.peek();
    token && token.text !== "," && !token.text.startsWith("__attribute");
    token = cursor.peek()
  ) {
    cursor.index = (isOpening(token.text) ? closingIndex(cursor.tokens, cursor.index) : cursor.index) + 1;
  }
  return cursor.tokens.slice(start, cursor.index);
}
