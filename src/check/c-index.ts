import { closestTo } from "../diagnostics/closest-file.js";
import type {
  ConstantValue,
  Declaration,
  FunctionDeclaration,
  Model,
  RecordDeclaration,
  VariableDeclaration,
} from "../model/declarations.js";
import type { SourceLocation } from "../diagnostics/diagnostic.js";
import { TypeTable } from "../model/type-table.js";
import { hasQualifier, pointeeOf, signatureOf, type FunctionType, type Type } from "../model/types.js";

/** A declaration with the types of its translation unit. */
export interface InUnit<T> {
  readonly declaration: T;
  readonly types: TypeTable;
}

export type Linked = FunctionDeclaration | VariableDeclaration;

export interface CConstant {
  readonly name: string;
  readonly value: ConstantValue;
  /** Missing for an enumerator. */
  readonly type?: Type;
  readonly location: SourceLocation;
}

export interface CCallback {
  readonly name: string;
  readonly signature: FunctionType;
  readonly location: SourceLocation;
}

/** Things that Fortran finds by name, which has no case there. */
class ByName<T extends { readonly location: SourceLocation }> {
  private readonly entries = new Map<string, { name: string; found: InUnit<T> }[]>();

  add(name: string, found: InUnit<T>): void {
    const key = name.toLowerCase();
    const known = this.entries.get(key) ?? this.entries.set(key, []).get(key)!;
    const { file, line } = found.declaration.location;
    const isRepeat = known.some(
      ({
        name: other,
        found: {
          declaration: { location },
        },
      }) => other === name && location.file === file && location.line === line,
    );
    if (!isRepeat) known.push({ name, found });
  }

  /** All that differ from the name in case at most; one that is spelled the same comes first. */
  all(name: string): InUnit<T>[] {
    const entries = this.entries.get(name.toLowerCase()) ?? [];
    return entries.toSorted((a, b) => Number(b.name === name) - Number(a.name === name)).map(({ found }) => found);
  }
}

/** The declarations of several translation units. Only a label reaches beyond the library's own files. */
export class CIndex {
  readonly byLabel = new Map<string, InUnit<Linked>>();
  /** The library's own functions and variables that have a symbol. */
  readonly linked = new ByName<Linked>();
  /** What has a name, but no symbol of that name: macros, static functions, and what could not be read. */
  readonly unlinked = new Map<string, InUnit<Declaration & { readonly name: string }>>();
  readonly records = new ByName<RecordDeclaration>();
  readonly constants = new ByName<CConstant>();
  readonly callbacks = new ByName<CCallback>();
  private constUse: Map<string, { pointers: number; constant: number }> | undefined;

  constructor(readonly units: readonly Model[]) {
    for (const unit of units) {
      const types = TypeTable.of(unit);
      for (const declaration of unit.declarations) {
        if (declaration.kind === "function" || declaration.kind === "variable") this.addLinked({ declaration, types });
        else if (declaration.own) this.addNamed(declaration, types);
      }
    }
  }

  /** The declaration of a label for a Fortran file. Each of several programs may have its own. */
  find(label: string, file: string): InUnit<Linked> | undefined {
    const best = this.byLabel.get(label);
    const rivals = this.linked
      .all(label)
      .filter(({ declaration }) => declaration.label === label && worthOf(declaration) === worthOf(best!.declaration));
    return closestTo(file, rivals, ({ declaration }) => declaration.location.file) ?? best;
  }

  /** Whether a file has many pointer parameters, and next to none of them is `const`. */
  shunsConst(file: string): boolean {
    if (!this.constUse) {
      this.constUse = new Map();
      for (const { declaration } of this.byLabel.values()) {
        const { type, location } = declaration;
        const use = this.constUse.get(location.file) ?? { pointers: 0, constant: 0 };
        for (const pointee of signatureOf(type)?.parameters.flatMap((parameter) => pointeeOf(parameter.type) ?? []) ??
          []) {
          use.pointers++;
          if (hasQualifier(pointee, "const")) use.constant++;
        }
        this.constUse.set(location.file, use);
      }
    }
    const { pointers = 0, constant = 0 } = this.constUse.get(file) ?? {};
    return pointers >= 20 && 20 * constant < pointers;
  }

  private addLinked(found: InUnit<Linked>): void {
    const { declaration } = found;
    const { name, label, linkage, own } = declaration;
    if (linkage !== "symbol" || label !== name) this.unlinked.set(name, found);
    if (linkage !== "symbol") return;
    const known = this.byLabel.get(label)?.declaration;
    if (!known || worthOf(declaration) > worthOf(known)) this.byLabel.set(label, found);
    if (own) this.linked.add(name, found);
  }

  private addNamed(declaration: Exclude<Declaration, Linked>, types: TypeTable): void {
    switch (declaration.kind) {
      case "constant":
        return this.constants.add(declaration.name, { declaration, types });
      case "enum":
        for (const { name, value, location } of declaration.enumerators)
          this.constants.add(name, { declaration: { name, value: { kind: "integer", value }, location }, types });
        return;
      case "record":
        if (declaration.tag !== undefined && declaration.fields)
          this.records.add(declaration.tag, { declaration, types });
        return;
      case "alias": {
        const { name, target, location } = declaration;
        const [record, signature] = [types.recordOf(target), signatureOf(target)];
        if (record?.fields) this.records.add(name, { declaration: record, types });
        if (signature) this.callbacks.add(name, { declaration: { name, signature, location }, types });
        return;
      }
      default:
        if (!this.unlinked.has(declaration.name)) this.unlinked.set(declaration.name, { declaration, types });
    }
  }
}

/** Of several declarations of a label, the one that says most. */
function worthOf({ type, own, name, label }: Linked): number {
  return 4 * Number(!signatureOf(type)?.unprototyped) + 2 * Number(own) + Number(name === label);
}
