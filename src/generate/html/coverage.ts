// How much of the library has bindings, and how much of those was checked.
import { addTo } from "../../model/list-map.js";
import { placeOf } from "../../check/findings.js";
import type { CheckedDeclaration, CheckReport } from "../../check/report.js";
import { phrasesOf } from "./escape.js";

const STATUSES = ["agrees", "accepted", "warning", "error", "unchecked"] as const;
/** Longer lists start out folded. */
const MOST_OPEN_ITEMS = 30;

/** `linkTo` gives the id of what the page has on a file and a symbol. */
export function coverageOf(
  { details, bound, unbound, types, comparedWithC, comparedWithFortran }: CheckReport,
  linkTo: (key: string) => string | undefined,
): object {
  const declarations = details?.declarations ?? [];
  const tally = (items: readonly CheckedDeclaration[]): { status: string; count: number }[] =>
    STATUSES.map((status) => ({ status, count: items.filter((item) => item.status === status).length }));
  const listed = ({ symbol, location, status }: CheckedDeclaration): object => ({
    symbol,
    status,
    place: placeOf(location),
    link: linkTo(`${location.file} ${symbol}`),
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
    ["accepted", "unchecked", "warning", "error"].indexOf(b.status) -
    ["accepted", "unchecked", "warning", "error"].indexOf(a.status);
  return {
    // Rounding down keeps 100% for when nothing is missing.
    functions: total > 0 && { bound, total, missing: unbound.length, percent: Math.floor((100 * bound) / total) },
    total: declarations.length,
    checked: declarations.length - unchecked.length,
    shares: tally(declarations).filter(({ count }) => count > 0),
    kinds: grouped(declarations, ({ kind }) => kind).map(([kind, items]) => ({
      kind,
      total: items.length,
      shares: tally(items).filter(({ count }) => count > 0),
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
