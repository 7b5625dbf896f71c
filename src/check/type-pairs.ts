// Decides which derived type stands for which C record: by use, then by name, then by what the user says.
import { InputError } from "../diagnostics/diagnostic.js";
import type { CView } from "../model/c-view.js";
import type { RecordDeclaration } from "../model/declarations.js";
import type { DerivedType } from "../model/fortran.js";
import type { TypeTable } from "../model/type-table.js";
import type { CIndex, InUnit } from "./c-index.js";
import type { Comparison, Mismatch } from "./comparison.js";
import { isHandleFor } from "./data.js";
import { placeOf } from "./findings.js";
import { compareRecords } from "./records.js";
import { isError } from "./signatures.js";

export interface TypePair {
  readonly type: DerivedType;
  readonly record: InUnit<RecordDeclaration>;
  readonly cName: string;
  readonly mismatches: readonly Mismatch[];
}

export class TypePairs {
  readonly pairs: TypePair[] = [];
  private readonly waiting: [DerivedType, InUnit<RecordDeclaration>][] = [];
  private readonly seen = new Map<DerivedType, Set<string>>();

  constructor(
    private readonly view: CView,
    private readonly index: CIndex,
  ) {}

  /** A comparison with one translation unit, which notes the types that it meets. */
  comparisonWith(types: TypeTable): Comparison {
    return {
      view: this.view,
      types,
      other: "C",
      namesakes: ({ name }) =>
        this.index.records.all(name).flatMap((found) => (found.types === types ? found.declaration : [])),
      pair: (type, declaration) => this.add(type, { declaration, types }),
    };
  }

  /** Call it after all procedures and variables are compared. `configured` maps Fortran names to C names. */
  complete(types: readonly DerivedType[], configured: Readonly<Record<string, string>>): void {
    this.compareWaiting();
    for (const type of types) {
      if (!type.bindC || this.seen.has(type)) continue;
      const candidates = this.index
        .recordsNamed(type.name)
        .filter(
          ({ declaration, types: table }) =>
            !isHandleFor(type, { kind: "record", id: declaration.id }, this.comparisonWith(table)),
        );
      const fits = ({ declaration, types: table }: InUnit<RecordDeclaration>): boolean =>
        !compareRecords(type, declaration, { ...this.comparisonWith(table), pair: () => undefined }).some(isError);
      const isConfigured = Object.keys(configured).some((name) => name.toLowerCase() === type.name.toLowerCase());
      const record = (candidates.length > 1 ? candidates.find(fits) : undefined) ?? candidates[0];
      if (record && !isConfigured) this.add(type, record);
    }
    for (const [name, cName] of Object.entries(configured)) {
      const named = types.filter((type) => type.name.toLowerCase() === name.toLowerCase());
      const [record] = this.index.records.all(cName.replace(/^(struct|union) +/, ""));
      if (named.length === 0) continue;
      if (!record)
        throw new InputError(
          "invalid-option",
          `cannot pair \`${name}\` with \`${cName}\`: the C inputs define no such struct or union`,
        );
      for (const type of named) this.add(type, record);
    }
    this.compareWaiting();
  }

  private add(type: DerivedType, given: InUnit<RecordDeclaration>): void {
    const record = this.index.completed(given);
    if (!record) return;
    const key = `${record.declaration.id} ${placeOf(record.declaration.location)}`;
    const known = this.seen.get(type) ?? this.seen.set(type, new Set()).get(type)!;
    if (!known.has(key)) this.waiting.push([type, record]);
    known.add(key);
  }

  /** Comparing two types can pair the types of their components, which join the queue. */
  private compareWaiting(): void {
    for (const [type, record] of this.waiting) {
      const { declaration, types } = record;
      const mismatches = compareRecords(type, declaration, this.comparisonWith(types));
      // Of a tag and typedef names, the one that Fortran uses.
      const names = [declaration.tag, ...types.aliasesOf(declaration).map(({ name }) => name)];
      const cName =
        names.find((name) => name?.toLowerCase() === type.name.toLowerCase()) ?? types.nameOf(declaration) ?? type.name;
      this.pairs.push({ type, record, cName, mismatches });
    }
    this.waiting.length = 0;
  }
}
