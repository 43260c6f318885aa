import { addDays, compareText, type Day, present } from '#events';
import {
  attempt,
  Decimal,
  fixed,
  Incalculable,
  ONE,
  scale,
  shareRatio,
  sum,
  type ValuedHolding,
  ZERO,
} from '#methodology';
import { addTo, calculationAt, Reading } from '#projections';
import { compared, oneSided, placesOf } from './gaps';
import type { ComparedRow, Comparison, GapChange, Happening } from './reconciliation';
import { daysOf, type Scope } from './scope';
import type { TheirFigure } from './their-figures';
import { worded } from './wording';

/** How far back the ledger's doings are listed, where the first date of a file differs already. */
const DAYS_LOOKED_BACK = 35;

/** Of a percentage. Further digits tell only of a spreadsheet's floating point. */
const MOST_PLACES = 6;

interface Pair {
  readonly instrument: string;
  /** Both in percent. Zero where that side does not hold the share. */
  readonly ours: Decimal;
  readonly theirs: Decimal;
  readonly line?: ValuedHolding;
}

/** Their weight over ours, once what is common to all shares is taken out; and how much of that rounding may be. */
interface Standing {
  readonly factor: Decimal | 'only-ours' | 'only-theirs';
  readonly doubt: Decimal;
}

/** Without a sign to say so, weights that add up to about 1 are fractions. */
function inPercent(figures: readonly TheirFigure[]): Map<string, string> {
  const areFractions =
    !figures.some(({ isPercent }) => isPercent) && sum(figures.map(({ value }) => new Decimal(value))).lte('1.5');
  const percentOf = (value: string): string =>
    areFractions ? fixed(new Decimal(value).times(100), Math.max(0, placesOf(value) - 2)) : value;
  return new Map(figures.map(({ instrument, value }) => [present(instrument), percentOf(value)]));
}

function pairsOn(reading: Reading, index: string, day: Day, theirs: ReadonlyMap<string, string>): Pair[] | undefined {
  const valuation = attempt(() => calculationAt(reading, index, { day }).indexDay.session.valuation?.());
  if (valuation === undefined || valuation instanceof Incalculable) return undefined;
  const lines = new Map(valuation.lines().map((line) => [line.holding.instrument, line]));
  return [...new Set([...lines.keys(), ...theirs.keys()])].sort(compareText).map((instrument) => {
    const line = lines.get(instrument);
    const ours = line ? line.value.times(100).div(valuation.marketValue) : ZERO;
    return { instrument, line, ours, theirs: new Decimal(theirs.get(instrument) ?? 0) };
  });
}

/** One wrong share count moves every weight, and so does a fund's cash. The median takes that out. */
function standingsOf(pairs: readonly Pair[], unit: Decimal): Map<string, Standing> {
  const isCommon = ({ ours, theirs }: Pair): boolean => ours.gt(0) && theirs.gt(0);
  const ratioOf = ({ ours, theirs }: Pair): Decimal => theirs.div(ours);
  const common = pairs.filter(isCommon).sort((a, b) => ratioOf(a).comparedTo(ratioOf(b)));
  const median = common[common.length >> 1];
  const standingOf = (pair: Pair): Standing => {
    if (median && isCommon(pair))
      return { factor: ratioOf(pair).div(ratioOf(median)), doubt: unit.div(pair.theirs).plus(unit.div(median.theirs)) };
    if (pair.ours.minus(pair.theirs).abs().lt(unit)) return { factor: ONE, doubt: new Decimal(Infinity) };
    return { factor: pair.ours.gt(0) ? 'only-ours' : 'only-theirs', doubt: ZERO };
  };
  return new Map(pairs.map((pair) => [pair.instrument, standingOf(pair)]));
}

function restatementOf(
  reading: Reading,
  index: string,
  { instrument, line }: Pair,
  day: Day,
  fits: (factor: Decimal) => boolean,
): Happening[] {
  if (line === undefined || !reading.determinations.entries(day).some(({ type }) => type === 'DayRestated')) return [];
  const asPublished = pairsOn(new Reading(reading.fold, reading.head, true), index, day, new Map());
  const first = asPublished?.find((pair) => pair.instrument === instrument)?.line;
  if (first === undefined || first.value.eq(line.value) || line.value.isZero()) return [];
  const sentence = `A restatement: ${instrument} was first published with ${first.holding.shares} shares at ${first.price.value}.`;
  return [{ kind: 'correction', day, instrument, sentence, equalsChange: fits(first.value.div(line.value)) }];
}

function happeningsOf(
  reading: Reading,
  index: string,
  pair: Pair,
  since: Day,
  day: Day,
  fits: (factor: Decimal) => boolean,
): Happening[] {
  const { instrument, line } = pair;
  const { facts } = calculationAt(reading, index, { day }).indexDay.context.market;
  const own = [
    ...facts.between('action', instrument, since, day),
    ...(['exit', 'acquisition'] as const).flatMap((topic) => facts.between(topic, instrument, addDays(since, -1), day)),
  ].map(({ fact, day: on, position }): Happening => {
    const [kind, words] = worded(fact);
    const ratio = fact.type === 'SharesSplit' || fact.type === 'BonusIssued' ? shareRatio(fact) : undefined;
    const equalsChange = ratio !== undefined && fits(ONE.div(scale(ONE, ratio)));
    return { kind, day: on, instrument, event: position, sentence: `${words}.`, equalsChange };
  });
  const steps = reading.determinations
    .of(index, 'DivisorChanged')
    .filter(
      ({ event }) =>
        (event.cause === 'review' || event.cause === 'composition') && event.day >= since && event.day <= day,
    )
    .map(({ event, position }): Happening => {
      const next =
        event.day === day ? ' It took effect after this close, so a file of that date may show it already.' : '';
      const kind = event.cause === 'review' ? 'review' : 'composition';
      return { kind, day: event.day, event: position, sentence: event.sentence + next, equalsChange: false };
    });
  const carried: Happening[] = line?.price.carried
    ? [
        {
          kind: 'carried-input',
          day,
          instrument,
          sentence: `${instrument} had no price on ${day}.`,
          equalsChange: false,
        },
      ]
    : [];
  return [...own, ...steps, ...carried, ...restatementOf(reading, index, pair, day, fits)].sort((a, b) =>
    compareText(a.day, b.day),
  );
}

/** Nothing if a share stands as it did. Else what changed, and a test of whether a factor on their side gives that. */
function changeOf(
  instrument: string,
  was: Standing,
  now: Standing,
): [string, (factor: Decimal) => boolean] | undefined {
  const never = (): boolean => false;
  if (typeof now.factor === 'string')
    return was.factor === now.factor
      ? undefined
      : [`Only ${now.factor === 'only-ours' ? 'the ledger' : 'the file'} holds ${instrument}.`, never];
  if (typeof was.factor === 'string') return [`The sides hold ${instrument} alike again.`, never];
  const moved = now.factor.div(was.factor);
  const fits = (factor: Decimal): boolean => moved.div(factor).minus(1).abs().lte(now.doubt.plus(was.doubt));
  if (fits(ONE)) return undefined;
  return [
    `Against the other shares, the file values ${instrument} at ${fixed(now.factor, 4)} times what the ledger does.`,
    fits,
  ];
}

export function compareWeights(reading: Reading, scope: Scope, figures: readonly TheirFigure[]): Comparison {
  const { index, tolerance } = scope;
  const byDay = new Map<Day, TheirFigure[]>();
  for (const figure of figures.toSorted((a, b) => compareText(a.day, b.day))) addTo(byDay, figure.day, figure);
  const { ourDays } = daysOf(reading, scope, [...byDay.keys()]);
  const [rows, changes, notes] = [[] as ComparedRow[], [] as GapChange[], [] as string[]];
  let before: { day: Day; standings: Map<string, Standing> } | undefined;
  for (const [day, ofDay] of byDay) {
    const theirs = inPercent(ofDay);
    const pairs = ourDays.has(day) ? pairsOn(reading, index, day, theirs) : undefined;
    const flags = reading.isRecorded(index, day) ? [] : ['provisional'];
    if (pairs === undefined) {
      for (const [instrument, weight] of theirs)
        rows.push({ time: day, index, instrument, ...oneSided(null, weight), flags: [] });
      continue;
    }
    // A weight is not a published figure, so it is compared to as many digits as the file has.
    const places = Math.min(MOST_PLACES, Math.max(...[...theirs.values()].map(placesOf)));
    const unit = new Decimal(10).pow(-places);
    const total = sum(pairs.map((pair) => pair.theirs));
    if (notes.length === 0 && total.minus(100).abs().gt(unit.times(theirs.size).div(2)))
      notes.push(
        `The shares in the file add up to ${fixed(total, places)}% on ${day}. They are compared as they stand.`,
      );
    const standings = standingsOf(pairs, unit);
    for (const pair of pairs) {
      const { instrument } = pair;
      const figures = compared(fixed(pair.ours, places), fixed(pair.theirs, places), tolerance, '100');
      rows.push({ time: day, index, instrument, ...figures, flags });
      const was = before?.standings.get(instrument) ?? { factor: ONE, doubt: ZERO };
      const now = present(standings.get(instrument));
      const [sentence, fits] = changeOf(instrument, was, now) ?? [];
      if (sentence === undefined || fits === undefined) continue;
      const [old, fresh] = [was, now].map(({ factor }) => (typeof factor === 'string' ? undefined : factor));
      const points = old && fresh ? pair.ours.times(old.minus(fresh)) : pair.ours.minus(pair.theirs);
      if (old && fresh && points.abs().lte(tolerance)) continue;
      const happenings = happeningsOf(reading, index, pair, before?.day ?? addDays(day, -DAYS_LOOKED_BACK), day, fits);
      const equal = happenings.find(({ equalsChange }) => equalsChange);
      changes.push({
        time: day,
        since: before?.day ?? null,
        instrument,
        gap: present(figures.difference ?? undefined),
        points: fixed(points, places),
        basisPoints: fixed(points.times(100), 2),
        kind: equal ? 'equals' : 'unexplained',
        finding: equal ? `${sentence} It equals this: ${equal.sentence}` : sentence,
        happenings,
      });
    }
    before = { day, standings };
  }
  return { rows, changes, notes };
}
