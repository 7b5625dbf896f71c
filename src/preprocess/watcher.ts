import type { Target } from "../target/targets.js";
import type { Operand } from "./expression/operand.js";
import type { Expression } from "./expression/syntax.js";
import type { Macro } from "./macro.js";
import type { Token } from "./token.js";

/** Is told of each step in reading C that another target might take differently. It must miss none. */
export interface ReadWatcher {
  /** A macro is replaced at `name`, or a conditional asks for the name. `macro` is missing if there is none. */
  macro(name: Token, macro: Macro | undefined): void;
  /** An expression, or any part of one, has been evaluated. */
  operand(expression: Expression, operand: Operand): void;
  /** The reader decides something about `subject` by the target, as `answerOn` does. */
  choice(site: Token, subject: string, answerOn: (target: Target) => unknown): void;
}
