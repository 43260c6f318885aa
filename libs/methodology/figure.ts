import { type Day, FIRST_RULES, Refusal, type RulesVersion } from '#events';
import type { Decimal } from './numbers';

/** One node of the tree that shows how a figure came about. */
export interface Explanation {
  readonly label: string;
  readonly value?: string;
  readonly formula?: string;
  readonly clause?: string;
  /** A reading of ours that decided this figure, where the rule book is silent or misprinted. */
  readonly choice?: string;
  /** Positions of the events that it was read from. */
  readonly events?: readonly number[];
  /** For a divisor: whose it is. */
  readonly divisorOf?: string;
  /** For a share count: whose holding it is, and on which day. */
  readonly sharesOf?: { readonly index: string; readonly instrument: string; readonly day: Day };
  readonly inputs?: readonly Explanation[];
}

export type Flag =
  | 'carried-price'
  | 'carried-level'
  | 'carried-rate'
  | 'carried-exchange-rate'
  | 'stale-price'
  | 'suspect-price'
  | 'no-dividend-source'
  | 'no-weight-passes'
  | 'forward-correction';

/** A calculated number that can say how it was calculated. Explaining is deferred, since most figures are never asked. */
export interface Figure {
  readonly value: Decimal;
  readonly flags?: readonly Flag[];
  /** For a level that is a future's price × a discount factor + dividend points. */
  readonly terms?: { readonly future: Decimal; readonly discount: Decimal; readonly dividends: Decimal };
  explain(): Explanation;
}

export function figure(value: Decimal, describe: () => Explanation, flags?: readonly Flag[]): Figure {
  return { value, flags, explain: () => ({ value: value.toString(), ...describe() }) };
}

/** Rules 1 raised only the flags in `own`. Later rules raise the others too, and pass on those of a figure's inputs. */
export function flagsUnder(
  { rules }: { readonly rules: RulesVersion },
  own: readonly Flag[] | undefined,
  ...others: (readonly Flag[] | undefined)[]
): readonly Flag[] | undefined {
  if (rules === FIRST_RULES || others.every((flags) => !flags?.length)) return own;
  return [...new Set([own, ...others].flatMap((flags) => flags ?? []))];
}

export function given(label: string, value: { toString(): string }, ...events: number[]): Explanation {
  return { label, value: value.toString(), ...(events.length > 0 ? { events } : {}) };
}

/** The facts do not allow a figure to be calculated. */
export class Incalculable extends Refusal {
  constructor(
    readonly lack: string,
    readonly remedy: string,
    /** The fact at fault, where one is. */
    readonly factId?: string,
  ) {
    super('incalculable', `${lack} ${remedy}`);
  }
}

/** The result, or the failure that prevents it. */
export function attempt<T>(calculate: () => T): T | Incalculable {
  try {
    return calculate();
  } catch (error) {
    if (error instanceof Incalculable) return error;
    throw error;
  }
}
