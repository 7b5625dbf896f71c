// The shapes of declarators, by their skeletons (see respell.ts). Thousands of declarators share a few dozen skeletons.
// The grammar takes longer to load than most headers take to read, so the build has parsed the common ones already.
import commonShapes from "embedded:shapes";

export type Place = "file" | "member" | "parameter";

/** Where a declaration stands, which decides whether it can have names and bit widths. */
export type Context = Place | "typeName";

export interface DeclaratorShape {
  /** The index of the piece that is the name, if there is one. */
  readonly name: number | undefined;
  /** The indexes of the pointers, arrays and parameter lists, as they apply to the type of the specifiers in turn. */
  readonly steps: readonly number[];
  /** Where it cannot be read. */
  readonly errorPiece: number | undefined;
}

export type Grammar = (skeleton: string, place: Place) => DeclaratorShape;

let loading: Promise<Grammar> | undefined;

class NeedsGrammar extends Error {}

/**
 * Runs `read`, and runs it again if it meets a skeleton that needs the grammar, which cannot be loaded in the middle of
 * synchronous work. So it must leave nothing behind that a second run would double.
 */
export async function withShapes<T>(read: (shapes: Shapes) => T): Promise<T> {
  try {
    if (!loading) return read(new Shapes(undefined));
  } catch (error) {
    if (!(error instanceof NeedsGrammar)) throw error;
  }
  loading ??= import("./grammar.js").then(({ createGrammar }) => createGrammar());
  return read(new Shapes(await loading));
}

export class Shapes {
  private readonly known = new Map<string, DeclaratorShape>();

  constructor(private readonly grammar: Grammar | undefined) {}

  of(skeleton: string, context: Context): DeclaratorShape {
    const place = context === "typeName" ? "parameter" : context;
    const key = place[0]! + skeleton;
    let shape = this.known.get(key);
    if (!shape) this.known.set(key, (shape = commonShape(skeleton, place) ?? this.parse(skeleton, place)));
    return shape;
  }

  private parse(skeleton: string, place: Place): DeclaratorShape {
    if (!this.grammar) throw new NeedsGrammar();
    return this.grammar(skeleton, place);
  }
}

function commonShape(skeleton: string, place: Place): DeclaratorShape | undefined {
  const table = commonShapes[place];
  const start = table.indexOf(`\n${skeleton} `);
  if (start < 0) return undefined;
  const json = table.slice(start + skeleton.length + 2, table.indexOf("\n", start + 1));
  const { name, steps, errorPiece } = JSON.parse(json) as DeclaratorShape;
  return { name, steps, errorPiece };
}
