import { addDays, businessDayOf, compareText, type Day, earlier, later, LIMITS, type ReferenceFact } from '#events';
import {
  addEffects,
  type Current,
  type DayRecord,
  type Effects,
  type IndexEffect,
  lacksOf,
  lastPricedDay,
  noEffects,
  type Status,
  summarise,
  supposingImport,
} from '#projections';

/** How far past the latest prices a decision is followed. */
const DAYS_AHEAD = 366;
const NOTHING: DayRecord = { levels: [], decided: [] };

export interface DecisionEffects {
  /** The days that were worked out with and without the facts. Those to come take the latest prices. */
  readonly from: Day | null;
  readonly through: Day | null;
  readonly indices: readonly IndexEffect[];
  readonly effects: Effects;
  /** What cannot be calculated with the facts, though it can without them. */
  readonly lacks: Status['lacks'];
  /** The days on which facts take effect that are too far off to be worked out. */
  readonly daysOutOfReach: readonly Day[];
}

/** Compares each open day, up to the day after the last fact takes effect. A new index is followed from its base date. */
export function effectsOfDecision({ fold, head }: Current, facts: readonly ReferenceFact[]): DecisionEffects {
  const [before, after] = [fold.timeline(head.position), supposingImport(fold, head.position, facts)];
  const { calendar, firstOpenDay, lastClosed = '' } = after.knowledge;
  const effects = noEffects();
  if (firstOpenDay === undefined || facts.length === 0)
    return { from: null, through: null, indices: [], effects, lacks: [], daysOutOfReach: [] };
  const defined = facts.filter((fact) => fact.type === 'IndexDefined');
  const isNew = ({ index }: { readonly index: string }): boolean => defined.some((fact) => fact.index === index);
  const today = later(firstOpenDay, lastPricedDay(before.knowledge));
  const [days, horizon] = [[...new Set(facts.map(businessDayOf))], addDays(today, DAYS_AHEAD)];
  const from = defined.map(({ baseDate }) => baseDate).reduce(earlier, firstOpenDay);
  const through = days
    .flatMap((day) => (day <= horizon ? calendar.next(calendar.onOrAfter(later(day, lastClosed))) : []))
    .reduce(later, today);
  const lacks = new Map<string, Status['lacks'][number]>();
  const failed = new Set<string>();
  for (const [tradingDay, outcome] of after.replay(from, through)) {
    const { day, levels, decided, failures } = outcome;
    const isClosed = day <= lastClosed;
    const without = isClosed || !before.knowledge.calendar.isOpen(day) ? undefined : before.day(day).close();
    const shown = isClosed ? { levels: levels.filter(isNew), decided: decided.filter(isNew) } : outcome;
    addEffects(effects, day, without ?? NOTHING, shown);
    const failing = [...failures.keys()].filter(
      (index) => !failed.has(index) && (without ? !without.failures.has(index) : !isClosed || isNew({ index })),
    );
    failing.forEach((index) => failed.add(index));
    for (const lack of lacksOf(tradingDay, outcome, failing, true)) {
      const first = lacks.get(lack.message);
      lacks.set(lack.message, first ? { ...first, indices: [...first.indices, ...lack.indices] } : lack);
    }
  }
  // A day that the facts make a holiday loses its levels.
  for (const day of before.knowledge.calendar.days(before.knowledge.firstOpenDay ?? from, through))
    if (!calendar.isOpen(day)) addEffects(effects, day, before.day(day).close(), NOTHING);
  effects.levels.sort((a, b) => compareText(a.day, b.day));
  return {
    from,
    through,
    indices: summarise(effects),
    effects,
    lacks: [...lacks.values()].slice(0, LIMITS.problemsListed),
    daysOutOfReach: days.filter((day) => day > horizon),
  };
}
