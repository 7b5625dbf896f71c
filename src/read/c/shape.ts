// Parses the skeleton of a declaration with tree-sitter-c. A skeleton has one letter for each piece of the declaration
// (see respell.ts), so thousands of declarations share a few hundred skeletons, and each is parsed only once.
import { readFileSync } from "node:fs";
import type { Node, Parser } from "web-tree-sitter";

/** Where a declaration stands, which decides whether it can have names and bit widths. */
export type Context = "file" | "member" | "typeName";

/** Applied to the type in turn, starting from the specifiers. The numbers are indexes of pieces. */
export type Step =
  | { readonly kind: "pointer" | "array"; readonly piece: number }
  | {
      readonly kind: "function";
      readonly piece: number;
      readonly parameters: readonly ParameterShape[];
      readonly variadic: boolean;
    };

export interface DeclaratorShape {
  readonly name: number | undefined;
  readonly steps: readonly Step[];
}

export interface ParameterShape extends DeclaratorShape {
  readonly specifiers: number;
}

export type Shape = { readonly declarators: readonly DeclaratorShape[] } | { readonly errorPiece: number };

// All of one width, so that an offset in the text is the index of a piece.
const PIECE_WIDTH = 4;
const SPELLINGS: Readonly<Record<string, string>> = { T: "int", "[": "[]", ":": ":0", "=": "=0", ".": "..." };
const WRAPPERS = { file: ["", ";"], member: ["struct{", ";};"], typeName: ["int f(", ");"] } as const;

let loading: Promise<Parser> | undefined;

async function loadParser(): Promise<Parser> {
  const { Parser, Language } = await import("web-tree-sitter");
  const wasm = (name: string): Uint8Array => readFileSync(new URL(`${name}.wasm`, import.meta.url));
  await Parser.init({ wasmBinary: wasm("web-tree-sitter") });
  return new Parser().setLanguage(await Language.load(wasm("tree-sitter-c")));
}

export class ShapeParser {
  private readonly shapes = {
    file: new Map<string, Shape>(),
    member: new Map<string, Shape>(),
    typeName: new Map<string, Shape>(),
  };

  private constructor(private readonly parser: Parser) {}

  static async create(): Promise<ShapeParser> {
    return new ShapeParser(await (loading ??= loadParser()));
  }

  shapeOf(skeleton: string, context: Context): Shape {
    let shape = this.shapes[context].get(skeleton);
    if (!shape) this.shapes[context].set(skeleton, (shape = this.parse(skeleton, context)));
    return shape;
  }

  private parse(skeleton: string, context: Context): Shape {
    const [before, after] = WRAPPERS[context];
    const text = [...skeleton].map((letter) => (SPELLINGS[letter] ?? letter).padEnd(PIECE_WIDTH)).join("");
    const tree = this.parser.parse(before + text + after)!;
    const walker = new Walker(skeleton, before.length);
    try {
      return { declarators: walker.declarators(tree.rootNode, context) };
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      return { errorPiece: Math.max(0, Math.min(skeleton.length - 1, walker.pieceOf(error.node))) };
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

  declarators(root: Node, context: Context): DeclaratorShape[] {
    if (root.hasError) throw new Malformed(firstError(root));
    const outer = root.firstNamedChild!;
    const declaration = context === "member" ? outer.childForFieldName("body")!.firstNamedChild! : outer;
    if (!declaration.type.endsWith("declaration")) throw new Malformed(declaration);
    const declarators = declaration.childrenForFieldName("declarator").map((node) => this.declarator(node));
    if (context !== "typeName") return declarators;
    const [wrapper] = declarators[0]!.steps;
    if (wrapper?.kind !== "function" || wrapper.parameters.length !== 1) throw new Malformed(declaration);
    return [...wrapper.parameters];
  }

  /** The tree has the outermost operator of a declarator on top, and that is the first to apply to the type. */
  private declarator(top: Node | null): DeclaratorShape {
    const steps: Step[] = [];
    for (let node = top; node;) {
      const type = node.type.replace("abstract_", "");
      if (type.endsWith("identifier")) return { name: this.piece(node, "x"), steps };
      if (type === "pointer_declarator") steps.push({ kind: "pointer", piece: this.pieceOf(node) });
      else if (type === "array_declarator") steps.push({ kind: "array", piece: this.pieceOf(node.lastChild!) });
      else if (type === "function_declarator") steps.push(this.parameters(node.childForFieldName("parameters")!));
      else if (type !== "parenthesized_declarator" && type !== "init_declarator") throw new Malformed(node);
      node = type === "parenthesized_declarator" ? node.firstNamedChild : node.childForFieldName("declarator");
    }
    return { name: undefined, steps };
  }

  private parameters(list: Node): Step {
    const nodes = list.namedChildren;
    const variadic = nodes.at(-1)?.type === "variadic_parameter";
    const parameters = (variadic ? nodes.slice(0, -1) : nodes).map((node) => {
      return { specifiers: this.piece(node, "T"), ...this.declarator(node.childForFieldName("declarator")) };
    });
    return { kind: "function", piece: this.pieceOf(list), parameters, variadic };
  }

  /** The grammar takes any name for a type, and some keywords for names, so its reading is checked. */
  private piece(node: Node, letter: string): number {
    const piece = this.pieceOf(node);
    if (piece >= 0 && this.skeleton[piece] !== letter) throw new Malformed(node);
    return piece;
  }
}

function firstError(node: Node): Node {
  const child = node.children.find((candidate) => candidate.hasError || candidate.isMissing);
  return child && !node.isError ? firstError(child) : node;
}
