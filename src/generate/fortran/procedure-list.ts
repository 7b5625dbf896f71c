import interfaceBody from "../../../templates/fortran/interface.hbs";
import moduleProcedure from "../../../templates/fortran/module-procedure.hbs";
import procedure from "../../../templates/fortran/procedure.hbs";
import { LongText } from "../long-text.js";
import { template } from "../template.js";
import type { ProcedureView } from "./procedure.js";
import { finishSource, type Statement } from "../syntax/fortran-text.js";

const render = template<ProcedureView>(moduleProcedure, { procedure, interface: interfaceBody });

/** A module's procedures. Each becomes text at once, since thousands of views would keep the garbage collector busy. */
export class ProcedureList {
  readonly text = new LongText();
  private readonly code = new Set<string>();

  add(view: ProcedureView): void {
    this.text.add(finishSource(render(view)));
    const { code } = this;
    const addStatement = ({ type, entity }: Statement): unknown => code.add(type).add(entity);
    view.declarations.forEach(addStatement);
    view.locals.forEach(addStatement);
    view.body.forEach((line) => code.add(line));
    view.interfaces.forEach(({ imports }) => code.add(imports));
  }

  /** The words in the types and statements, among which are all the names that they need from elsewhere. */
  words(): Set<string> {
    // A word may start at the kind of a literal, as in `0_c_int`.
    return new Set([...this.code].join().match(/[A-Za-z]\w*/g));
  }
}
