import { type Day, END, type ReferenceFact } from '#events';
import {
  amountText,
  attempt,
  Decimal,
  fixed,
  Incalculable,
  type IndexDay,
  type Known,
  knownOf,
  type Mark,
} from '#methodology';
import type { Happening } from './reconciliation';
import type { OnRead, Run, Stretch, Supposition } from './rerun';
import { worded } from './wording';

/** A happening, and the ways in which the other side may have had it otherwise. */
export interface Suspect extends Omit<Happening, 'points' | 'equalsChange'> {
  readonly alternatives: readonly (Supposition & { readonly sentence?: string })[];
  /** True if it is worth naming only where it moves the level, as a dividend does not that of a price index. */
  readonly onlyIfFelt?: boolean;
}

/** A 5-for-4 split takes 20% off a price. */
const LARGE_MOVE = '0.15';
export const SPLITS: readonly (readonly [string, string])[] = [
  ...'2 3 4 5 6 7 8 10 12 15 20 25 30 40 50 100'.split(' ').map((many) => [many, '1'] as const),
  ...['3:2', '4:3', '5:4', '5:3', '5:2', '6:5'].map((pair) => pair.split(':') as [string, string]),
].flatMap(([many, few]) => [[many, few] as const, [few, many] as const]);

export const supposed = (fact: ReferenceFact): Known => knownOf(fact, 'supposed', Number.MAX_SAFE_INTEGER);

/** The announcements of one dividend stand or fall together. */
function subjectOf({ fact, position }: Known): string {
  if (fact.type === 'DividendAnnounced') return `dividend ${fact.dividend}`;
  return fact.type === 'DividendPointsAnnounced' ? `points ${fact.exDate} ${fact.index}` : String(position);
}

/** Notes the facts that a run reads and that are new in its stretch. */
export class FactsInStretch {
  private readonly found = new Map<string, Known>();

  constructor(private readonly stretch: Stretch) {}

  readonly onRead: OnRead = (found, { through }) => {
    const { from, to } = this.stretch;
    for (const known of through === END ? [] : found) {
      const { day, fact } = known;
      if ('afterCloseOf' in fact ? day >= from.day && day < to.day : day > from.day)
        this.found.set(subjectOf(known), known);
    }
  };

  get suspects(): Suspect[] {
    return [...this.found].map(([subject, { fact, day, position }]) => {
      const [kind, words] = worded(fact);
      return {
        kind,
        day,
        ...('instrument' in fact && { instrument: fact.instrument }),
        event: position,
        sentence: `${words}.`,
        alternatives: [{ lacks: (known) => subjectOf(known) === subject }],
        onlyIfFelt: kind === 'dividend' || kind === 'other' || day > this.stretch.to.day,
      };
    });
  }
}

function decidedOn(indexDay: IndexDay, isFirst: boolean, isLast: boolean): Suspect[] {
  const { index, day, context } = indexDay;
  return indexDay.close().decided.flatMap((event): Suspect | [] => {
    if (event.type === 'DivisorChanged' && event.cause === 'review' && !isLast) {
      const skipped = supposed({
        type: 'ReviewOverridden',
        index,
        month: day.slice(0, 7),
        skip: true,
        reason: 'supposed',
      });
      const lacks = ({ fact }: Known): boolean =>
        fact.type === 'ReviewOverridden' && fact.index === index && fact.month === day.slice(0, 7);
      return {
        kind: 'review',
        day,
        sentence: `Review of ${index}, after the close of ${day}.`,
        alternatives: [{ lacks, has: skipped }],
      };
    }
    if (event.type === 'DivisorChanged' && event.cause === 'spin-off-removal' && !isLast)
      return { kind: 'composition', day, instrument: event.instrument, sentence: event.sentence, alternatives: [] };
    if (event.type === 'FuturesRolled' && !isFirst)
      return { kind: 'other', day, sentence: `${index} rolled from ${event.from} to ${event.to}.`, alternatives: [] };
    if (event.type !== 'VarWeightSelected' || isFirst) return [];
    const before = context.past.indexDay(index, context.previousDay)?.close().decided[0];
    if (before?.type !== 'VarWeightSelected' || before.weight === event.weight) return [];
    return {
      kind: 'review',
      day,
      sentence: `The weight of ${index} went from ${before.weight} to ${event.weight}.`,
      alternatives: [],
    };
  });
}

/** A price that jumps with no action on record may be a split that the ledger itself has missed. */
function largeMove(instrument: string, day: Day, opening: Decimal, price: Decimal): Suspect | [] {
  const move = opening.isZero() || price.isZero() ? new Decimal(0) : price.div(opening).minus(1);
  if (move.abs().lt(LARGE_MOVE)) return [];
  const sentence = `${instrument} moved by ${fixed(move.times(100), 1)}%, from ${amountText(opening)} to ${amountText(price)}, which no action in the ledger accounts for.`;
  const fits = ([after, before]: readonly [string, string]): boolean =>
    price.times(after).div(before).div(opening).minus(1).abs().lt(LARGE_MOVE);
  const alternatives = SPLITS.filter(fits).map(([after, before]) => ({
    has: supposed({ type: 'SharesSplit', instrument, exDate: day, before, after }),
    sentence: `A split of ${instrument}, ${after} for ${before}, ex ${day}, which the ledger lacks: its price went from ${amountText(opening)} to ${amountText(price)}.`,
  }));
  return { kind: 'price-move', day, instrument, sentence, alternatives };
}

function pricesOn(indexDay: IndexDay, mark: Mark | undefined, isFirst: boolean, isEnd: boolean): Suspect[] {
  const { day, session, context } = indexDay;
  return (session.valuation?.(mark)?.lines() ?? []).flatMap(({ holding: { instrument }, price }): Suspect | [] => {
    const sentence = `${instrument} had no price on ${day}: ${amountText(price.value)} was carried.`;
    if (price.carried) return isEnd ? { kind: 'carried-input', day, instrument, sentence, alternatives: [] } : [];
    const opening = isFirst ? undefined : context.market.prices.opening(instrument, day);
    return opening ? largeMove(instrument, day, opening.value, price.value) : [];
  });
}

function flagsOn(indexDay: IndexDay, mark: Mark | undefined): Suspect[] {
  const { index, day } = indexDay;
  return (indexDay.level(mark)?.flags ?? []).flatMap((flag): Suspect | [] => {
    if (flag === 'forward-correction') {
      const sentence = `A forward correction was booked on ${day}.`;
      return { kind: 'correction', day, sentence, alternatives: [{ unbookedOn: day }] };
    }
    if (flag !== 'carried-level' && flag !== 'carried-rate') return [];
    const sentence = `${index} ${flag === 'carried-rate' ? 'carried an old rate' : 'had no level, and carried its last'} on ${day}.`;
    return { kind: 'carried-input', day, sentence, alternatives: [] };
  });
}

/** What the calculation did in a run, in the index and in those beneath it, other than read a new fact. */
export function suspectsIn({ days }: Run): Suspect[] {
  const suspects = days.flatMap(({ tradingDay, mark }, place) => {
    const [isFirst, isLast] = [place === 0, place === days.length - 1];
    return tradingDay.indices.flatMap((index) => {
      const found = attempt(() => {
        const indexDay = tradingDay.index(index);
        return [
          ...pricesOn(indexDay, mark, isFirst, isFirst || isLast),
          ...(isFirst ? [] : flagsOn(indexDay, mark)),
          ...decidedOn(indexDay, isFirst, isLast),
        ];
      });
      return found instanceof Incalculable ? [] : found;
    });
  });
  return [...new Map(suspects.map((suspect) => [suspect.sentence, suspect])).values()];
}
