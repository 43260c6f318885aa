import { type Day, type Month, monthOf, shiftMonth } from '#events';
import { type Market, reviewDates, usualRollDay } from '#methodology';
import type { Knowledge } from '../../fold/knowledge';
import type { Coming } from './upcoming-row';

function reviewOf(market: Market, index: string, month: Month): Coming[] {
  const { weighting, effective } = reviewDates(market.calendar, month);
  const known = market.facts.all('review', index).find(({ fact }) => fact.month === month);
  const evening = { index, when: 'after-close', known } as const;
  if (known?.fact.skip)
    return [
      { ...evening, date: effective, kind: 'decision', what: `The ${month} review is skipped (${known.fact.reason}).` },
    ];
  return [
    { ...evening, date: weighting, kind: 'review-weighting', what: `The share counts of the ${month} review are set.` },
    { ...evening, date: effective, kind: 'review', what: `The ${month} review takes effect.` },
  ];
}

function rollOf(market: Market, index: string, month: Month): Coming {
  const known = market.facts.all('rollover', index).find(({ fact }) => fact.month === month);
  const date = market.calendar.onOrAfter(known?.fact.rollOn ?? usualRollDay(market, month));
  const what = `The ${shiftMonth(month, 1)} contract replaces that of ${month}.`;
  return { date, when: 'before-open', kind: 'roll', index, what, known };
}

/** The reviews (PW §5.2) and rolls (EXT §3.6) of a period, which follow from the calendar whatever inputs are missing. */
export function scheduledBetween(knowledge: Knowledge, from: Day, through: Day): Coming[] {
  const market = knowledge.market();
  const scheduled: Coming[] = [];
  // An override may move a roll into the month before.
  for (let month = monthOf(from); month <= shiftMonth(monthOf(through), 1); month = shiftMonth(month, 1)) {
    for (const { fact } of knowledge.definitions) {
      const { index, kind, baseDate } = fact;
      // A launch after the weighting date is that month's review.
      if (kind === 'performance' && baseDate <= reviewDates(market.calendar, month).weighting)
        scheduled.push(...reviewOf(market, index, month));
      const roll = kind === 'ext' ? rollOf(market, index, month) : undefined;
      if (roll && roll.date > baseDate) scheduled.push(roll);
    }
  }
  const isRunning = ({ index, date }: Coming): boolean =>
    knowledge.runningOn(date).some(({ fact }) => fact.index === index);
  return scheduled.filter(({ date }) => date >= from && date <= through).filter(isRunning);
}
