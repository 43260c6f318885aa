import { addDays, addMonths, type Day, daysBetween, present, type RateName, seriesOf } from '#events';
import type { Carried } from '../doubts';
import { type Explanation, type Figure, figure, given, Incalculable } from '../figure';
import type { DailyValue } from '../known-facts';
import { Decimal } from '../numbers';
import type { Market } from './market';

/** EONIA was €STR plus this many points from 2019-10-01 until it ended (EXT §3.8.1). */
const EONIA_SPREAD = '0.085';
const LONGEST_CARRY_DAYS = 7;

export interface Rate extends Figure {
  /** The fixings in it that are older than they should be. */
  readonly carried: readonly Carried[];
}

/** `due` is the day whose fixing is wanted; one dated later, up to `through`, serves as well. */
function fixing(name: string, found: DailyValue | undefined, due: Day, spread?: string): Rate {
  if (found === undefined || daysBetween(found.day, due) > LONGEST_CARRY_DAYS) {
    const last = found
      ? `the last is of ${found.day}, and one is carried for ${LONGEST_CARRY_DAYS} days at most`
      : 'there is none before it';
    throw new Incalculable(`The ${name} fixing of ${due} is missing: ${last}.`, 'Import a RateFixed for that date.');
  }
  const carried = found.day < due;
  const describe = (): Explanation => ({
    label: `${name} fixing of ${found.day}${carried ? `, carried to ${due}` : ''}, %`,
    events: [found.position],
    ...(spread && {
      formula: `${found.value} + ${spread}`,
      choice: 'Without an EONIA fixing, €STR plus 0.085 points serves.',
    }),
  });
  return {
    ...figure(new Decimal(found.value).plus(spread ?? 0), describe, carried ? ['carried-rate'] : []),
    carried: carried ? [{ input: 'fixing', name, value: found.value, from: found.day }] : [],
  };
}

function latest(market: Market, rate: RateName, through: Day, after?: Day): DailyValue | undefined {
  return market.facts.latestDaily(seriesOf('RateFixed', rate), through, after);
}

/** In percent (SD §4.1). */
export function overnightRate(market: Market, due: Day, through: Day = due): Rate {
  const eonia = latest(market, 'EONIA', through);
  const estr = eonia?.day === through ? undefined : latest(market, 'ESTR', through, eonia?.day);
  if (estr) return fixing('ESTR', estr, due, EONIA_SPREAD);
  return fixing(eonia ? 'EONIA' : 'EONIA or ESTR', eonia, due);
}

/** The rate in percent for a term of `days` from `day`, by linear interpolation (EXT §3.8.1). */
export function curveRate(market: Market, day: Day, days: number): Rate {
  const [due, through] = [market.target.previous(day), addDays(day, -1)];
  const euribor = (rate: RateName) => (): Rate => fixing(rate, latest(market, rate, through), due);
  const tenors = [
    { days: 1, rate: (): Rate => overnightRate(market, due, through) },
    { days: 7, rate: euribor('EURIBOR_1W') },
    { days: daysBetween(day, addMonths(day, 1)), rate: euribor('EURIBOR_1M') },
    { days: daysBetween(day, addMonths(day, 3)), rate: euribor('EURIBOR_3M') },
  ];
  const below = tenors.findLast((tenor) => tenor.days <= days);
  const above = tenors.find((tenor) => tenor.days >= days);
  if (below === undefined || above === undefined || below === above) return present(below ?? above).rate();
  const [low, high] = [below.rate(), above.rate()];
  const value = low.value.plus(
    high.value
      .minus(low.value)
      .times(days - below.days)
      .div(above.days - below.days),
  );
  const describe = (): Explanation => ({
    label: `Interest rate for ${days} days, %`,
    formula: 'r1 + (r2 − r1) × (n − t1) ÷ (t2 − t1)',
    clause: 'EXT §3.8.1',
    choice: 'The printed formula lacks the brackets around n − t1. Tenors are counted in calendar days from today.',
    inputs: [low.explain(), given('t1, days', below.days), high.explain(), given('t2, days', above.days)],
  });
  const flags = [...(low.flags ?? []), ...(high.flags ?? [])];
  return { ...figure(value, describe, flags), carried: [...low.carried, ...high.carried] };
}
