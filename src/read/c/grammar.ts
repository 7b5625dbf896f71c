// Parses the skeleton of a declarator with tree-sitter-c.
import { readFileSync } from "node:fs";
import { Language, Parser, type Node } from "web-tree-sitter";
import type { DeclaratorShape, Grammar, Place } from "./shape.js";

// All of one width, so that an offset in the text is the index of a piece.
const PIECE_WIDTH = 4;
const SPELLINGS: Readonly<Record<string, string>> = { T: "int", "[": "[]", F: "()", ":": ":0", "=": "=0" };
const WRAPPERS = { file: ["", ";"], member: ["struct{", ";};"], parameter: ["int f(", ");"] } as const;

export async function createGrammar(): Promise<Grammar> {
  const wasm = (name: string): Uint8Array => readFileSync(new URL(`${name}.wasm`, import.meta.url));
  await Parser.init({ wasmBinary: wasm("web-tree-sitter") });
  const parser = new Parser().setLanguage(await Language.load(wasm("tree-sitter-c")));
  return (skeleton, place) => parse(parser, skeleton, place);
}

function parse(parser: Parser, skeleton: string, place: Place): DeclaratorShape {
  const [before, after] = WRAPPERS[place];
  const text = [...skeleton].map((letter) => (SPELLINGS[letter] ?? letter).padEnd(PIECE_WIDTH)).join("");
  const tree = parser.parse(before + text + after)!;
  const walker = new Walker(skeleton, before.length);
  try {
    return walker.declarator(walker.declaratorIn(tree.rootNode, place));
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    const errorPiece = Math.max(0, Math.min(skeleton.length - 1, walker.pieceOf(error.node)));
    return { name: undefined, steps: [], errorPiece };
  } finally {
    tree.delete();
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

  declaratorIn(root: Node, place: Place): Node | null {
    if (root.hasError) throw new Malformed(firstError(root));
    const outer = root.firstNamedChild!;
    const declaration = place === "member" ? outer.childForFieldName("body")!.firstNamedChild! : outer;
    const declarator = declaration.childForFieldName("declarator");
    if (!declaration.type.endsWith("declaration") || !declarator) throw new Malformed(declaration);
    if (place !== "parameter") return declarator;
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
