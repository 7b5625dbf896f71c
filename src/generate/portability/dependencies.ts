import type { SourceLocation } from "../../diagnostics/diagnostic.js";
import { TARGETS, type Target } from "../../target/targets.js";

/** Something in the headers through which other targets may need other bindings. */
export interface Dependency {
  /** A noun phrase, such as "the macro `_WIN32`". */
  readonly subject: string;
  readonly location: SourceLocation;
  readonly targets: readonly Target[];
  /** Set if the tables do not know what those targets have there, so that reading for them would prove nothing. */
  readonly isUnknown?: boolean;
}

export type AnswerOn = (target: Target) => unknown;

/** Tells every target from every other. */
export const BY_TARGET: AnswerOn = ({ triple }) => triple;

/** Collects dependencies. It may take something harmless for one, but never the reverse. */
export class Dependencies {
  private readonly found = new Map<string, Dependency>();
  private readonly others: readonly Target[];

  constructor(readonly target: Target) {
    this.others = TARGETS.filter(({ triple }) => triple !== target.triple);
  }

  /** Notes the targets whose answer is not this one's. A subject is listed at the first place where it matters. */
  compare(subject: string, place: { readonly location: SourceLocation }, answerOn: AnswerOn, isUnknown = false): void {
    const earlier = this.found.get(subject);
    if (earlier?.targets.length === this.others.length && (earlier.isUnknown || !isUnknown)) return;
    const own = answerOn(this.target);
    const targets = this.others.filter((other) => earlier?.targets.includes(other) || answerOn(other) !== own);
    if (targets.length === 0) return;
    const location = earlier?.location ?? place.location;
    this.found.set(subject, { subject, location, targets, isUnknown: isUnknown || earlier?.isUnknown });
  }

  get all(): Dependency[] {
    return [...this.found.values()];
  }
}
