// Listens while C is read, and says afterwards what in the library's text may read differently on another target.
import type { TypeTable } from "../../model/type-table.js";
import type { Operand } from "../../preprocess/expression/operand.js";
import type { Expression } from "../../preprocess/expression/syntax.js";
import type { Macro } from "../../preprocess/macro.js";
import type { SourceFile } from "../../preprocess/source-file.js";
import type { Token } from "../../preprocess/token.js";
import type { ReadWatcher } from "../../preprocess/watcher.js";
import type { Target } from "../../target/targets.js";
import { BY_TARGET, type AnswerOn, type Dependencies } from "./dependencies.js";
import { OperandScreen } from "./operands.js";
import { PlatformNames } from "./platform-names.js";

// The reader settles these by the target without a trace: two names of reals, and whether macros work in a pragma.
const UNTRACED = /_Float64x|__float80|ragma[\s("]+pack\s*\([^)\n]*\b(?!push\b|pop\b)[A-Za-z_]/;

export class ReadLog implements ReadWatcher {
  /** For each file, the first use of each macro, and of each name that was no macro. */
  private readonly uses = new Map<SourceFile, Map<Macro | string, Token>>();
  private readonly operands = new OperandScreen();

  macro(name: Token, macro: Macro | undefined): void {
    let uses = this.uses.get(name.file);
    if (!uses) this.uses.set(name.file, (uses = new Map<Macro | string, Token>()));
    const key = macro ?? name.text;
    if (!uses.has(key)) uses.set(key, name);
  }

  operand(expression: Expression, operand: Operand): void {
    this.operands.see(expression, operand);
  }

  choice(site: Token, subject: string, answerOn: AnswerOn): void {
    this.operands.questions.push({ site, subject, answerOn: ({ target }) => answerOn(target) });
  }

  /** `sources` are the files that are not the compiler's or the C library's, and so are the same on every target. */
  addTo(dependencies: Dependencies, sources: readonly SourceFile[], tableOf: (target: Target) => TypeTable): void {
    const ids = new Set(["<command line>", ...sources.map(({ id }) => id)]);
    const names = new PlatformNames(dependencies.target);
    for (const [file, uses] of this.uses) {
      if (!ids.has(file.id)) continue;
      const foreign = [...uses].filter(([macro]) => typeof macro === "string" || !ids.has(macro.name.file.id));
      // A macro of the system is judged as a whole, not by those that it is made of.
      const inner = new Set(
        foreign.flatMap(([macro, name]) =>
          typeof macro === "string" ? [] : macro.body.flatMap(({ text }) => (text === name.text ? [] : text)),
        ),
      );
      for (const [macro, name] of foreign) {
        const origin = typeof macro === "string" ? "undefined" : macro.builtin ? "builtin" : "system";
        const variation =
          origin === "system" && inner.has(name.text) ? undefined : names.variationOf(name.text, origin);
        if (variation)
          dependencies.compare(`the macro \`${name.text}\``, name, variation.answerOn, variation.isUnknown);
      }
    }
    for (const { site, subject, answerOn } of this.operands.questions) {
      if (ids.has(site.file.id)) dependencies.compare(subject, site, (target) => answerOn(tableOf(target)));
    }
    for (const source of sources) {
      const found = UNTRACED.exec(source.text);
      if (!found) continue;
      const subject = found[0].startsWith("_") ? `the type \`${found[0]}\`` : "a macro in `#pragma pack`";
      dependencies.compare(subject, { location: source.locate(found.index) }, BY_TARGET);
    }
  }
}
