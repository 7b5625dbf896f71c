// How much of the library has bindings, and how much of those was checked.
import { addTo } from "../../model/list-map.js";
import { placeOf } from "../../check/findings.js";
import type { CheckedDeclaration, CheckReport } from "../../check/report.js";
import { phrasesOf, type Phrase } from "./escape.js";

const STATUSES = ["agrees", "accepted", "warning", "error", "unchecked"] as const;
/** A list has the worst first. */
const LIST_ORDER: readonly Status[] = ["error", "warning", "unchecked", "accepted", "agrees"];
/** Longer lists start out folded. */
const MOST_OPEN_ITEMS = 30;

type Status = CheckedDeclaration["status"];

interface Share {
  readonly status: Status;
  readonly count: number;
}

interface Listed {
  readonly symbol: string;
  readonly status: Status;
  readonly place: string;
  readonly link?: string;
}

interface Folding {
  readonly count: number;
  readonly isOpen: boolean;
}

export interface CoverageView {
  readonly functions: false | Readonly<Record<"bound" | "total" | "missing" | "percent", number>>;
  readonly total: number;
  readonly checked: number;
  readonly shares: readonly Share[];
  readonly kinds: readonly { kind: string; total: number; shares: Share[]; isOpen: boolean; items: Listed[] }[];
  readonly unchecked: false | (Folding & { groups: { reason: Phrase[]; items: Listed[] }[] });
  readonly unbound: false | (Folding & { items: { declaration: string; place: string }[] });
  /** Which types C can use, where there was no library to compare with. */
  readonly verdicts: readonly {
    name: string;
    place: string;
    status: Status;
    isKnown: boolean;
    interoperable?: boolean;
    causes: Phrase[][];
  }[];
}

/** `linkTo` gives the id of what the page has on a declaration. */
export function coverageView(
  { details, bound, unbound, types, comparedWithC, comparedWithFortran }: CheckReport,
  linkTo: (declaration: CheckedDeclaration) => string | undefined,
): CoverageView {
  const declarations = details?.declarations ?? [];
  const tally = (items: readonly CheckedDeclaration[]): Share[] =>
    STATUSES.map((status) => ({ status, count: items.filter((item) => item.status === status).length })).filter(
      ({ count }) => count > 0,
    );
  const listed = (item: CheckedDeclaration): Listed => ({
    symbol: item.symbol,
    status: item.status,
    place: placeOf(item.location),
    link: linkTo(item),
  });
  const grouped = (
    items: readonly CheckedDeclaration[],
    keyOf: (item: CheckedDeclaration) => string,
  ): [string, CheckedDeclaration[]][] => {
    const groups = new Map<string, CheckedDeclaration[]>();
    for (const item of items) addTo(groups, keyOf(item), item);
    return [...groups];
  };
  const total = bound + unbound.length;
  const unchecked = declarations.filter(({ reason }) => reason !== undefined);
  const byRank = (a: CheckedDeclaration, b: CheckedDeclaration): number =>
    LIST_ORDER.indexOf(a.status) - LIST_ORDER.indexOf(b.status);
  return {
    // Rounding down keeps 100% for when nothing is missing.
    functions: total > 0 && { bound, total, missing: unbound.length, percent: Math.floor((100 * bound) / total) },
    total: declarations.length,
    checked: declarations.length - unchecked.length,
    shares: tally(declarations),
    kinds: grouped(declarations, ({ kind }) => kind).map(([kind, items]) => ({
      kind,
      total: items.length,
      shares: tally(items),
      isOpen: declarations.length <= MOST_OPEN_ITEMS,
      items: items.toSorted(byRank).map(listed),
    })),
    unchecked: unchecked.length > 0 && {
      count: unchecked.length,
      isOpen: unchecked.length <= MOST_OPEN_ITEMS,
      groups: grouped(unchecked, ({ reason }) => reason!).map(([reason, items]) => ({
        reason: phrasesOf(reason),
        items: items.map(listed),
      })),
    },
    unbound: unbound.length > 0 && {
      count: unbound.length,
      isOpen: unbound.length <= MOST_OPEN_ITEMS,
      items: unbound.map(({ declaration, location }) => ({ declaration, place: `${location.file}:${location.line}` })),
    },
    verdicts: (comparedWithC || comparedWithFortran ? [] : types).map(({ name, location, interoperable, causes }) => ({
      name,
      place: placeOf(location),
      status: interoperable === undefined ? "unchecked" : interoperable ? "agrees" : "warning",
      isKnown: interoperable !== undefined,
      interoperable,
      causes: causes.map(({ cause, remedy }) => phrasesOf(`${cause}: ${remedy}`)),
    })),
  };
}
