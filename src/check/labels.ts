// The rules on binding labels, which hold between the Fortran files themselves.
import { addTo } from "../model/list-map.js";
import { asCParameter, type CView } from "../model/c-view.js";
import { boundIn, isValidLabel, labelOf, type Bound, type FortranModel } from "../model/fortran.js";
import type { Comparison } from "./comparison.js";
import type { Findings, Subject } from "./findings.js";
import { compareSignatures, isError } from "./signatures.js";

export function subjectOf(bound: Bound): Subject {
  const kind = !("role" in bound) ? "variable" : bound.role === "abstract" ? "callback" : "procedure";
  return { kind, symbol: labelOf(bound) ?? bound.name, location: bound.location };
}

/** All that has BIND(C) and a known label, by that label. */
export function groupByLabel(model: FortranModel): Map<string, Bound[]> {
  const groups = new Map<string, Bound[]>();
  for (const bound of boundIn(model)) {
    const label = labelOf(bound);
    if (label !== undefined) addTo(groups, label, bound);
  }
  return groups;
}

export function isDefinition(bound: Bound): boolean {
  return "role" in bound && bound.role === "definition";
}

export class LabelRules {
  private readonly programFiles: ReadonlySet<string>;

  constructor(
    private readonly model: FortranModel,
    private readonly view: CView,
    private readonly findings: Findings,
  ) {
    this.programFiles = new Set(model.units.flatMap(({ kind, location }) => (kind === "program" ? location.file : [])));
  }

  /** Where C declares a label, each Fortran declaration is held against that, which says more. */
  check(groups: ReadonlyMap<string, readonly Bound[]>, isDeclaredInC: (label: string) => boolean): void {
    for (const procedure of this.model.procedures) {
      const { binding, role, name } = procedure;
      if (!binding?.named || binding.label === undefined || role === "interface" || role === "definition") continue;
      const what = {
        abstract: "an abstract interface",
        internal: "an internal procedure",
        dummy: "a dummy procedure or a pointer",
      }[role];
      const details = { location: binding.location, help: "write plain `bind(c)`" };
      this.findings.report(
        subjectOf(procedure),
        "bad-label",
        `\`${name}\` is ${what}, which cannot have NAME=`,
        details,
      );
    }
    const units = new Map(this.model.units.map((unit) => [`${unit.location.file} ${unit.name.toLowerCase()}`, unit]));
    for (const [label, group] of groups) {
      const reference = group.find(isDefinition) ?? group[0]!;
      for (const bound of group) {
        const { location } = bound.binding!;
        const unit = units.get(`${bound.location.file} ${label.toLowerCase()}`);
        if (!isValidLabel(label)) {
          const help = "a label has only letters, digits and underscores; do not end it with c_null_char";
          this.findings.report(
            subjectOf(bound),
            "bad-label",
            `the label ${JSON.stringify(label)} is not a C identifier`,
            { location, help },
          );
        } else if (unit) {
          const details = {
            location,
            related: [{ message: `the ${unit.kind}`, location: unit.location }],
            help: `rename the ${unit.kind}`,
          };
          this.findings.report(
            subjectOf(bound),
            "duplicate-label",
            `the label \`${label}\` is also the name of a ${unit.kind}`,
            details,
          );
        } else if (bound !== reference && this.mayBeLinkedTogether(bound, reference)) {
          this.compare(label, bound, reference, isDeclaredInC(label));
        }
      }
    }
  }

  /** Two programs, or two versions of one module, never meet. Nor does a file that is included twice meet itself. */
  private mayBeLinkedTogether(first: Bound, second: Bound): boolean {
    const [a, b] = [first.location, second.location];
    if (a.file === b.file) return a.line !== b.line || a.column !== b.column || first.name !== second.name;
    const isSameModule = first.module !== undefined && first.module.toLowerCase() === second.module?.toLowerCase();
    return !isSameModule && !(this.programFiles.has(a.file) && this.programFiles.has(b.file));
  }

  private compare(label: string, bound: Bound, reference: Bound, isDeclaredInC: boolean): void {
    const subject = subjectOf(bound);
    const related = [
      { message: isDefinition(reference) ? "defined here" : "also declared here", location: reference.location },
    ];
    if ("role" in bound && "role" in reference && !isDefinition(bound)) {
      const signature = isDeclaredInC || bound.problem ? undefined : this.view.signatureOf(reference);
      if (!signature) return;
      const other = isDefinition(reference) ? "the definition" : "the other interface";
      const comparison: Comparison = { view: this.view, types: this.view.types, other, pair: () => undefined };
      const mismatch = compareSignatures(
        bound,
        { ...signature, parameters: signature.parameters.map(asCParameter) },
        "fortran",
        comparison,
      )
        // Interfaces that differ only in what a pointer points at are how Fortran calls a function with a `void *`.
        .find(
          (found) =>
            isError(found) && (isDefinition(reference) || !(found.isBehindPointer ?? found.code === "result-mismatch")),
        );
      if (mismatch) {
        const { location, help, message } = mismatch;
        this.findings.report(subject, "conflicting-label", `two declarations of \`${label}\` disagree: ${message}`, {
          location,
          related,
          help,
        });
      }
    } else if (
      "members" in bound &&
      "members" in reference &&
      bound.name.toLowerCase() === reference.name.toLowerCase()
    ) {
      const [size, otherSize] = [bound, reference].map((block) => {
        const record = this.view.recordOf(block);
        return record && this.view.types.layoutOf(record)?.sizeBytes;
      });
      const message = `the COMMON block \`${label}\` has ${size} bytes here, and ${otherSize} elsewhere`;
      if (size && otherSize && size !== otherSize)
        this.findings.report(subject, "conflicting-label", message, { related, help: "declare it once, in a module" });
    } else {
      const message = `\`${bound.name}\` has the label \`${label}\`, which \`${reference.name}\` has too`;
      this.findings.report(subject, "duplicate-label", message, {
        related,
        help: "give one of them another label with `name=`",
      });
    }
  }
}
