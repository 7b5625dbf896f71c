// Parses the skeleton of a declarator with tree-sitter-c. A skeleton has one letter for each piece of the declarator
// (see respell.ts), so thousands of declarators share a few dozen skeletons, and each is parsed only once.
import { readFileSync } from "node:fs";
import type { Node, Parser } from "web-tree-sitter";

/** Where a declaration stands, which decides whether it can have names and bit widths. */
export type Context = "file" | "member" | "parameter" | "typeName";

export interface DeclaratorShape {
  /** The index of the piece that is the name, if there is one. */
  readonly name: number | undefined;
  /** The indexes of the pointers, arrays and parameter lists, as they apply to the type of the specifiers in turn. */
  readonly steps: readonly number[];
  /** Where it cannot be read. */
  readonly errorPiece: number | undefined;
}

// All of one width, so that an offset in the text is the index of a piece.
const PIECE_WIDTH = 4;
const SPELLINGS: Readonly<Record<string, string>> = { T: "int", "[": "[]", F: "()", ":": ":0", "=": "=0" };
const WRAPPERS = { file: ["", ";"], member: ["struct{", ";};"], parameter: ["int f(", ");"] } as const;

let loading: Promise<Parser> | undefined;

function sharedParser(): Promise<Parser> {
  return (loading ??= loadParser());
}

/** Gives nothing, since users who type-check their libraries could not compile tree-sitter's types. */
export async function loadGrammar(): Promise<void> {
  await sharedParser();
}

async function loadParser(): Promise<Parser> {
  const { Parser, Language } = await import("web-tree-sitter");
  const wasm = (name: string): Uint8Array => readFileSync(new URL(`${name}.wasm`, import.meta.url));
  await Parser.init({ wasmBinary: wasm("web-tree-sitter") });
  const parser = new Parser().setLanguage(await Language.load(wasm("tree-sitter-c")));
  // V8 compiles the grammar at its first use, which had better be now, while the C compiler is still answering.
  parser.parse("int *x();")!.delete();
  return parser;
}

export class ShapeParser {
  private readonly shapes = {
    file: new Map<string, DeclaratorShape>(),
    member: new Map<string, DeclaratorShape>(),
    parameter: new Map<string, DeclaratorShape>(),
  };

  private constructor(private readonly parser: Parser) {}

  static async create(): Promise<ShapeParser> {
    return new ShapeParser(await sharedParser());
  }

  shapeOf(skeleton: string, context: Context): DeclaratorShape {
    const place = context === "typeName" ? "parameter" : context;
    const shapes =
      place === "parameter" ? this.shapes.parameter : place === "file" ? this.shapes.file : this.shapes.member;
    let shape = shapes.get(skeleton);
    if (!shape) shapes.set(skeleton, (shape = this.parse(skeleton, place)));
    return shape;
  }

  private parse(skeleton: string, context: keyof typeof WRAPPERS): DeclaratorShape {
    const [before, after] = WRAPPERS[context];
    const text = [...skeleton].map((letter) => (SPELLINGS[letter] ?? letter).padEnd(PIECE_WIDTH)).join("");
    const tree = this.parser.parse(before + text + after)!;
    const walker = new Walker(skeleton, before.length);
    try {
      return walker.declarator(walker.declaratorIn(tree.rootNode, context));
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      return {
        name: undefined,
        steps: [],
        errorPiece: Math.max(0, Math.min(skeleton.length - 1, walker.pieceOf(error.node))),
      };
    } finally {
      tree.delete();
    }
  }
}

class Malformed extends Error {
  constructor(readonly node: Node) {
    super();
  }
}

class Walker {
  constructor(
    private readonly skeleton: string,
    private readonly startOffset: number,
  ) {}

  pieceOf(node: Node): number {
    return Math.floor((node.startIndex - this.startOffset) / PIECE_WIDTH);
  }

  declaratorIn(root: Node, context: Context): Node | null {
    if (root.hasError) throw new Malformed(firstError(root));
    const outer = root.firstNamedChild!;
    const declaration = context === "member" ? outer.childForFieldName("body")!.firstNamedChild! : outer;
    const declarator = declaration.childForFieldName("declarator");
    if (!declaration.type.endsWith("declaration") || !declarator) throw new Malformed(declaration);
    if (context !== "parameter") return declarator;
    const parameters = declarator.childForFieldName("parameters")?.namedChildren;
    if (parameters?.length !== 1) throw new Malformed(declaration);
    return parameters[0]!.childForFieldName("declarator");
  }

  /** The tree has the outermost operator of a declarator on top, and that is the first to apply to the type. */
  declarator(top: Node | null): DeclaratorShape {
    const steps: number[] = [];
    for (let node = top; node;) {
      const type = node.type.replace("abstract_", "");
      if (type.endsWith("identifier")) return { name: this.piece(node, "x"), steps, errorPiece: undefined };
      if (type === "pointer_declarator") steps.push(this.piece(node, "*"));
      else if (type === "array_declarator") steps.push(this.piece(node.lastChild!, "["));
      else if (type === "function_declarator") steps.push(this.piece(node.childForFieldName("parameters")!, "F"));
      else if (type !== "parenthesized_declarator" && type !== "init_declarator") throw new Malformed(node);
      node = type === "parenthesized_declarator" ? node.firstNamedChild : node.childForFieldName("declarator");
    }
    return { name: undefined, steps, errorPiece: undefined };
  }

  /** The grammar takes any name for a type, and some keywords for names, so its reading is checked. */
  private piece(node: Node, letter: string): number {
    const piece = this.pieceOf(node);
    if (this.skeleton[piece] !== letter) throw new Malformed(node);
    return piece;
  }
}

function firstError(node: Node): Node {
  const child = node.children.find((candidate) => candidate.hasError || candidate.isMissing);
  return child && !node.isError ? firstError(child) : node;
}
