import { Injectable } from '@nestjs/common';
import { addDays, type Day, present, Refusal } from '#events';
import {
  attempt,
  BASKET_KINDS,
  dayMove,
  Decimal,
  fixed,
  grossDividends,
  Incalculable,
  type IndexDay,
  partOf,
  ZERO,
} from '#methodology';
import { type AttributionRow, Tally, type TermRow } from './attribution-tally';
import { levelRowAt } from './levels';
import { type Answer, type AsOf, checkPeriod, type Reading, Readings } from './reading';
import { calculationAt, resolveWhen } from './when';

/** From the close of one day to the close of another. A day without trading stands for the last close before it. */
export interface AttributionQuery extends AsOf {
  readonly index: string;
  readonly from: Day;
  readonly to: Day;
}

/** The `points` of `terms` add up to `change` exactly, and so do those of `rows`. */
export interface Attribution extends Answer {
  readonly index: string;
  readonly kind: string;
  readonly from: Day;
  readonly to: Day;
  /** The two closes as they are published, and their difference. */
  readonly fromLevel: string;
  readonly toLevel: string;
  readonly change: string;
  /** True if the later day is not closed. */
  readonly provisional: boolean;
  /** By the terms of the index's own formula. */
  readonly terms: readonly TermRow[];
  /** By constituent, looking through any indices in between; then what belongs to no constituent. */
  readonly rows: readonly AttributionRow[];
  readonly notes: readonly string[];
}

interface Close {
  readonly day: Day;
  readonly shown: string;
  readonly exact: Decimal;
  /** The calculated level, rounded. Only a wound of the first rules sets it apart from the recorded one. */
  readonly rounded: string;
}

function closeAt(reading: Reading, index: string, date: Day): Close {
  const { baseDate } = reading.definition(index).fact;
  reading.checkReachable(date);
  const day = reading.fold.knowledge(reading.positionFor(index, date)).calendar.onOrBefore(date);
  if (day < baseDate) throw new Refusal('not-found', `${index} starts on ${baseDate}, so it has no close by ${date}.`);
  const shown = present(levelRowAt(reading, index, resolveWhen(reading, { index, at: day })).level ?? undefined);
  const { indexDay } = calculationAt(reading, index, { day });
  const level = present(indexDay.level());
  return { day, shown, exact: level.value, rounded: indexDay.published(level) };
}

/** As first published, each day is calculated as it was when it closed, on that time's calendar. */
function* daysWithCloses(reading: Reading, index: string, after: Day, through: Day): Generator<IndexDay> {
  for (let day = addDays(after, 1); day <= through; day = addDays(day, 1)) {
    if (!reading.fold.knowledge(reading.positionFor(index, day)).calendar.isOpen(day)) continue;
    const { indexDay } = calculationAt(reading, index, { day });
    if (indexDay.level()) yield indexDay;
  }
}

/** The dividends that a price index let go. It needs none of them itself, so a rate to convert one may be missing. */
class ExDividends {
  private readonly points = new Map<string | undefined, Decimal>();
  lack: Incalculable | undefined;

  add(indexDay: IndexDay): void {
    const parts = attempt(() => grossDividends(indexDay.context, indexDay));
    if (parts instanceof Incalculable) this.lack ??= parts;
    else
      for (const { origin, points } of parts)
        this.points.set(origin.instrument, points.plus(this.of(origin.instrument) ?? 0));
  }

  of(instrument: string | undefined): Decimal | undefined {
    return this.lack ? undefined : (this.points.get(instrument) ?? ZERO);
  }
}

export function attributionOf(reading: Reading, query: AttributionQuery): Omit<Attribution, 'position'> {
  const { index } = query;
  if (!query.from || !query.to) throw new Refusal('usage', 'Give the dates of both closes, as "from" and "to".');
  checkPeriod(query);
  const { kind } = reading.definition(index).fact;
  const [start, end] = [closeAt(reading, index, query.from), closeAt(reading, index, query.to)];
  const tally = new Tally(index);
  const exDividends = BASKET_KINDS.includes(kind) ? new ExDividends() : undefined;
  const { market } = calculationAt(reading, index, end).indexDay.context;
  let last = start.exact;
  for (const indexDay of daysWithCloses(reading, index, start.day, end.day)) {
    const { before, parts } = dayMove(indexDay);
    // As first published, a day can start from a close that was restated after it had gone out.
    const step = partOf(index, reading.published ? 'restatement' : 'unexplained', before.minus(last));
    tally.add(indexDay.day, [step, ...parts]);
    exDividends?.add(indexDay);
    last = present(indexDay.level()).value;
  }
  const between = (of: (close: Close) => Decimal | string): Decimal => new Decimal(of(end)).minus(of(start));
  const [change, calculated] = [between(({ shown }) => shown), between(({ rounded }) => rounded)];
  tally.add(end.day, [partOf(index, 'unexplained', change.minus(calculated))]);
  tally.round(end.day, calculated.minus(between(({ exact }) => exact)));
  const terms = tally.terms();
  const notes = [
    exDividends?.lack && `The dividends that went ex are not shown. ${exDividends.lack.message}`,
    terms.some(({ term }) => term === 'unexplained') &&
      'Some points follow from no term of the formula. Verifying the ledger shows whether its closes follow from its facts.',
  ];
  return {
    index,
    kind,
    from: start.day,
    to: end.day,
    fromLevel: start.shown,
    toLevel: end.shown,
    change: fixed(change, end.shown.length - end.shown.indexOf('.') - 1),
    provisional: !reading.isRecorded(index, end.day),
    terms,
    rows: tally.rows(
      (instrument) => market.listingOn(instrument, end.day).name,
      (instrument) => exDividends?.of(instrument),
    ),
    notes: notes.filter((note) => typeof note === 'string'),
  };
}

@Injectable()
export class AttributionProjection {
  constructor(private readonly readings: Readings) {}

  attribute(query: AttributionQuery): Promise<Attribution> {
    return this.readings.answer(query, (reading) => attributionOf(reading, query));
  }
}
