import { distance } from "fastest-levenshtein";
// Pairs procedures, variables and COMMON blocks with C declarations by their binding labels.
import { nearest } from "../diagnostics/suggest.js";
import { spellC } from "../model/c-spelling.js";
import {
  gapIn,
  isValidLabel,
  labelOf,
  unresolved,
  type Bound,
  type FortranProcedure,
  type FortranVariable,
} from "../model/fortran.js";
import { obstaclesOf } from "../model/interoperability.js";
import { resolve, signatureOf } from "../model/types.js";
import type { CIndex, InUnit, Linked } from "./c-index.js";
import type { Comparison, Mismatch } from "./comparison.js";
import { compareInPlace } from "./data.js";
import type { Findings, Subject } from "./findings.js";
import { isDefinition, subjectOf } from "./labels.js";
import { compareRecords } from "./records.js";
import { storageDeclaration } from "./remedies.js";
import { compareCallback, compareSignatures, isError, placed } from "./signatures.js";
import type { TypePairs } from "./type-pairs.js";

const MOST_EDITS_IN_A_SLIP = 2;

export interface LinkageInput {
  readonly index: CIndex;
  /** The C library, for labels that the inputs do not declare. */
  readonly fallback: CIndex;
  readonly groups: ReadonlyMap<string, readonly Bound[]>;
  /** What the libraries export, if any were named. */
  readonly exported: ReadonlySet<string> | undefined;
  /** isobind keeps interfaces to what a library does not export, and has said so in its report. */
  readonly generatedFiles: ReadonlySet<string>;
}

export class LinkageCheck {
  private unboundLabels: string[] | undefined;

  constructor(
    private readonly input: LinkageInput,
    private readonly pairs: TypePairs,
    private readonly findings: Findings,
  ) {}

  check(bound: Bound): void {
    const { index, fallback, groups } = this.input;
    const subject = subjectOf(bound);
    const label = labelOf(bound);
    const gap = gapIn(bound);
    if (label === undefined) {
      if (typeof bound.binding?.label === "object") this.findings.count(subject, gap);
      else if ("role" in bound && bound.role === "abstract") this.checkCallback(bound, subject);
      return;
    }
    const isDefinedInFortran = groups.get(label)!.some(isDefinition);
    const inLibrary = isDefinedInFortran || index.unlinked.has(label) ? undefined : fallback.byLabel.get(label);
    const found = index.find(label, bound.location.file) ?? inLibrary;
    if (found && "role" in bound && !isDefinedInFortran && !inLibrary) this.checkExported(subject, found.declaration);
    if (found) return this.compare(bound, subject, found);
    if (isDefinedInFortran && !isDefinition(bound)) return this.findings.count(subject, gap);
    this.findings.countUnpaired(subject, "no C input declares its label");
    if (isValidLabel(label)) this.reportUnknown(bound, subject, label);
  }

  private checkExported(subject: Subject, { label, name, location }: Linked): void {
    const { exported, generatedFiles, index } = this.input;
    if (exported?.has(label) !== false || generatedFiles.has(subject.location.file)) return;
    if (index.linked.all(name).some(({ declaration }) => declaration.location.file.endsWith(".c"))) return;
    this.findings.report(subject, "missing-symbol", `C declares \`${label}\`, but the libraries do not export it`, {
      severity: "warning",
      related: [{ message: "in C", location }],
      help: "a program that calls it will not link; name the library that has it with --lib",
    });
  }

  private compare(bound: Bound, subject: Subject, { declaration, types }: InUnit<Linked>): void {
    const hidesArguments =
      declaration.kind === "function" && declaration.type.unprototyped && "role" in bound && bound.dummies.length > 0;
    const parts =
      declaration.kind === "function"
        ? [declaration.type.result, ...declaration.type.parameters.map(({ type }) => type)]
        : [declaration.type];
    const unknown = parts.map(resolve).find((type) => type.kind === "unknown");
    const cGap = hidesArguments ? "C declares it with `()`, which hides its arguments" : unknown?.reason;
    this.findings.count(subject, gapIn(bound) ?? (cGap === undefined ? undefined : unresolved(cGap)));
    if ("problem" in bound && bound.problem) return;
    const shunsConst = this.input.index.shunsConst(declaration.location.file);
    const mismatches = this.mismatchesOf(bound, declaration, { ...this.pairs.comparisonWith(types), shunsConst });
    this.findings.reportAll(subject, mismatches, declaration.location);
  }

  private mismatchesOf(bound: Bound, declaration: Linked, comparison: Comparison): Mismatch[] {
    const { name, location } = bound;
    if ("role" in bound !== (declaration.kind === "function")) {
      const message = `\`${name}\` is ${"role" in bound ? "a procedure" : "data"}, but C declares the ${declaration.kind} \`${spellC(declaration.type, comparison.types, declaration.name)}\``;
      const help =
        signatureOf(declaration.type) && "role" in bound
          ? `type(c_funptr), bind(c, name="${declaration.label}") :: ${name}`
          : undefined;
      return [{ code: "type-class", message, location, help }];
    }
    if ("role" in bound)
      return compareSignatures(
        bound,
        signatureOf(declaration.type)!,
        isDefinition(bound) ? "c" : "fortran",
        comparison,
      );
    if (declaration.kind === "variable" && declaration.threadLocal) {
      const message = `\`${name}\` is an ordinary variable, but in C each thread has its own`;
      return [{ code: "type-class", message, location, help: "reach it through a C function" }];
    }
    const record = comparison.types.recordOf(declaration.type);
    if ("members" in bound && record && (bound.members.length > 1 || bound.members[0]?.type.kind !== "derived"))
      return compareRecords(bound, record, comparison);
    const [entity, second] = "members" in bound ? bound.members : [bound];
    const block =
      second && "members" in bound
        ? ({
            name,
            location,
            attributes: [],
            type: { kind: "derived", definition: { ...bound, bindC: true, features: [], components: bound.members } },
          } as const)
        : undefined;
    const difference = compareInPlace(block ?? entity!, declaration.type, comparison);
    return difference
      ? [
          placed(
            difference,
            block ?? entity!,
            `\`${(block ?? entity!).name}\``,
            storageDeclaration(entity!.name, declaration.type, comparison),
          ),
        ]
      : [];
  }

  /** An abstract interface stands for the function typedef of its name. */
  private checkCallback(callback: FortranProcedure, subject: Subject): void {
    const results = this.input.index.callbacksNamed(callback.name).map(({ declaration, types }) => {
      // Either side may be the one that calls it.
      const [fromC, fromFortran] = (["c", "fortran"] as const).map((caller) =>
        compareCallback(
          callback,
          declaration.signature,
          caller,
          `\`${declaration.name}\``,
          this.pairs.comparisonWith(types),
        ),
      );
      return {
        declaration,
        mismatches: fromC!.filter(
          (found) => isError(found) || fromFortran!.some(({ message }) => message === found.message),
        ),
      };
    });
    const best = results.find(({ mismatches }) => mismatches.length === 0) ?? results[0];
    if (!best) {
      if (!this.usedAsCallback.has(callback))
        this.findings.countUnpaired(subject, "C has no function typedef of this name");
      return;
    }
    const named = { ...subject, symbol: best.declaration.name };
    this.findings.count(named, gapIn(callback));
    this.findings.reportAll(named, best.mismatches, best.declaration.location);
  }

  private get usedAsCallback(): ReadonlySet<FortranProcedure> {
    return (this.callbacks ??= new Set(
      [...this.input.groups.values()]
        .flat()
        .flatMap((bound) =>
          "role" in bound
            ? bound.dummies.flatMap(({ type }) => (type.kind === "procedure" && type.interface) || [])
            : [],
        ),
    ));
  }
  private callbacks: ReadonlySet<FortranProcedure> | undefined;

  private reportUnknown(bound: Bound, subject: Subject, label: string): void {
    const { index, exported } = this.input;
    const { location, named } = bound.binding!;
    // Fortran itself supplies the symbol of a definition or a variable.
    const needsSymbol = "role" in bound && !isDefinition(bound);
    const isMissing = needsSymbol && exported?.has(label) === false;
    const severity = isMissing ? "error" : "warning";
    const other = index.unlinked.get(label)?.declaration;
    if (other?.kind === "unsupported" && other.origin === "declaration")
      return this.findings.count(subject, unresolved(`its C declaration cannot be used: ${other.reason}`));
    if (other && needsSymbol) {
      const linkage = "linkage" in other ? other.linkage : "macro";
      const related = [{ message: "in C", location: other.location }];
      if (linkage === "symbol" && "label" in other) {
        const message = `in C, \`${label}\` stands for the symbol \`${other.label}\``;
        return this.findings.report(subject, "unknown-label", message, {
          severity,
          location,
          related,
          help: `bind(c, name="${other.label}")`,
        });
      }
      if (exported?.has(label)) return;
      const what = {
        static: "static",
        inline: "only declared inline",
        macro: "a macro",
        expression: "a macro",
        symbol: "",
      }[linkage];
      const help = "wrap it in a C function, and add that file to the inputs; `isobind fortran` writes such a shim";
      const details = { severity: linkage === "static" ? "error" : severity, location, related, help } as const;
      return this.findings.report(
        subject,
        "no-symbol",
        `\`${label}\` is ${what} in C, so there is no symbol to link against`,
        details,
      );
    }
    const sameButForCase = index.linked.all(label)[0]?.declaration.label;
    const near = sameButForCase ?? nearest(label, this.candidates());
    const isSlip = near !== undefined && distance(label.toLowerCase(), near.toLowerCase()) <= MOST_EDITS_IN_A_SLIP;
    const isTaken = near !== undefined && this.input.groups.has(near);
    // It is usual to define more than a header declares, so only a near miss of something unbound is worth a word.
    if (isDefinition(bound) && (!isSlip || isTaken)) return;
    const suggestion = isSlip || !isTaken ? near : undefined;
    const related =
      suggestion === undefined
        ? []
        : [{ message: "the nearest in C", location: index.byLabel.get(suggestion)!.declaration.location }];
    const why = sameButForCase && !named ? "; without NAME=, the label is in lower case" : "";
    const message = `no C input declares \`${label}\`${isMissing ? ", and the libraries do not export it" : ""}${why}${suggestion === undefined ? "" : `; did you mean \`${suggestion}\`?`}`;
    const help =
      suggestion === undefined
        ? "add the header or .c file that declares it to the inputs"
        : `bind(c, name="${suggestion}")`;
    this.findings.report(subject, "unknown-label", message, { severity, location, related, help });
  }

  /** The library's labels, those that are not bound yet first, so that they win a tie. */
  private candidates(): string[] {
    const { index, groups } = this.input;
    return (this.unboundLabels ??= [...index.byLabel]
      .flatMap(([label, { declaration }]) => (declaration.own ? label : []))
      .sort((a, b) => Number(groups.has(a)) - Number(groups.has(b))));
  }

  /** Something without BIND(C) that has the name of a C declaration. `defined` has the external procedures of Fortran. */
  checkForgottenBind(item: FortranProcedure | FortranVariable, defined: ReadonlySet<string>): void {
    const { index, groups } = this.input;
    const { name, location } = item;
    const isInterface = "role" in item && item.role === "interface";
    if (isInterface && defined.has(name.toLowerCase())) return;
    const mangled = index.byLabel.get(`${name.toLowerCase()}_`);
    if (mangled && "role" in item && (isInterface || !item.module)) {
      const subject: Subject = { kind: "procedure", symbol: mangled.declaration.label, location };
      return this.findings.countUnpaired(subject, "it relies on the compiler's own name mangling, not on BIND(C)");
    }
    const found = index.linked
      .all(name)
      .find(({ declaration }) => "role" in item === (declaration.kind === "function"));
    if (!found) return;
    const { label, location: cLocation } = found.declaration;
    const comparison = { ...this.pairs.comparisonWith(found.types), pair: () => undefined };
    const fits =
      !gapIn(item) &&
      obstaclesOf(item).length === 0 &&
      !this.mismatchesOf(item, found.declaration, comparison).some(isError);
    // A wrapper is often named after the function that it calls, and a Fortran library may have a twin in C.
    const isWrapper = [...groups.keys()].some(
      (other) => (other === label || (!isInterface && other.includes(label))) && !(isInterface && fits),
    );
    if (isWrapper || (!isInterface && !fits)) return;
    const subject: Subject = { kind: "role" in item ? "procedure" : "variable", symbol: label, location };
    this.findings.count(subject);
    this.findings.report(
      subject,
      "missing-bind",
      `\`${name}\` lacks BIND(C), so its symbol is not the \`${label}\` that C declares`,
      {
        related: [{ message: "in C", location: cLocation }],
        help: `bind(c, name="${label}")`,
      },
    );
  }
}
