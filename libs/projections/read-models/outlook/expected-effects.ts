import type { DivisorChanged } from '#events';
import {
  attempt,
  dividendInEuros,
  fixed,
  Incalculable,
  type IndexDay,
  indexShares,
  type Valuation,
} from '#methodology';
import type { Coming, UpcomingKind, UpcomingRow } from './upcoming-row';

/** A basket on a coming day, on the latest prices. */
export interface ExpectedBasket {
  readonly indexDay: IndexDay;
  readonly valuation: Valuation;
  readonly steps: readonly DivisorChanged[];
}

const POINT_PLACES = 6;

function rowOf({ date, when, kind, what, instrument, index, known }: Coming): UpcomingRow {
  const subject = { instrument: instrument ?? null, index: index ?? null };
  return {
    date,
    when,
    kind,
    ...subject,
    what,
    divisorBefore: null,
    divisorAfter: null,
    points: null,
    event: known?.position ?? null,
  };
}

function isCausedBy(step: DivisorChanged, { kind, known, instrument, index }: Coming): boolean {
  if (step.cause === 'review' || kind === 'review') return step.cause === kind && step.index === index;
  const hasCause = known !== undefined && step.causes.includes(known.id) && step.cause !== 'spin-off-removal';
  return hasCause && (instrument !== undefined || step.index === index);
}

function pointsOf({ known, date, kind }: Coming, { indexDay, valuation }: ExpectedBasket): string | null {
  if (kind !== 'dividend' || known?.fact.type !== 'DividendAnnounced') return null;
  const { fact } = known;
  const line = valuation.lines().find(({ holding }) => holding.instrument === fact.instrument);
  const euros = attempt(() => dividendInEuros(indexDay.context.market, { ...known, fact }, date));
  if (line === undefined || euros instanceof Incalculable) return null;
  return fixed(euros.value.times(indexShares(line.holding)).div(valuation.divisor), POINT_PLACES);
}

function effectOn(coming: Coming, basket: ExpectedBasket): UpcomingRow[] {
  const { indexDay, valuation, steps } = basket;
  const caused = steps.filter((step) => isCausedBy(step, coming));
  const isHeld = valuation.lines().some(({ holding }) => holding.instrument === coming.instrument);
  if (caused.length === 0 && !isHeld && coming.index !== indexDay.index) return [];
  const [first, last] = [caused[0], caused.at(-1)];
  const divisor = valuation.divisor.toString();
  const divisors = { divisorBefore: first ? (first.before ?? null) : divisor, divisorAfter: last?.after ?? divisor };
  return [{ ...rowOf(coming), index: indexDay.index, ...divisors, points: pointsOf(coming, basket) }];
}

/** A step that follows from an earlier fact or from another index's, as when a spun-off company leaves. */
function rowOfStep({ day, effective, cause, instrument, index, sentence, before, after }: DivisorChanged): UpcomingRow {
  const kind: UpcomingKind = cause === 'launch' ? 'decision' : cause;
  const when = effective === day ? 'before-open' : 'after-close';
  const row = rowOf({ date: day, when, kind, instrument, index, what: `Expected: ${sentence}` });
  return { ...row, divisorBefore: before ?? null, divisorAfter: after };
}

/** One day's rows: each coming thing once for every basket that it bears on, and every other step of a divisor. */
export function withEffects(ofDay: readonly Coming[], baskets: readonly ExpectedBasket[]): UpcomingRow[] {
  const rows = ofDay.flatMap((coming) => {
    const effects = baskets.flatMap((basket) => effectOn(coming, basket));
    if (effects.length > 0) return effects;
    const fact = coming.known?.fact;
    return { ...rowOf(coming), points: fact?.type === 'DividendPointsAnnounced' ? fact.points : null };
  });
  const others = baskets
    .flatMap(({ steps }) => steps)
    .filter((step) => !ofDay.some((coming) => isCausedBy(step, coming)));
  return [...rows, ...others.map(rowOfStep)];
}
