import { actionsIn, priceAfter } from '../reference/actions';
import { plusMonths, previous, tradingDays } from '../reference/calendar';
import { type Fact, lookUpIn } from '../reference/facts';
import { type Decimal, num } from '../reference/numbers';
import { BASE_DAY, FIRST_DAY, LAST_DAY, POINTS, REBASING, SHARES, STORY, TRADED_DAY } from './story';

/** A whole number from -size to size. */
type Draw = (size: number) => number;

const DAYS = tradingDays(FIRST_DAY, LAST_DAY);
const RECENT_DAYS = tradingDays(previous(BASE_DAY), LAST_DAY);

/** What is left out, so that something else must stand in for it. */
const GAPS = [
  ...['ASH 2025-03-07', 'ELM 2025-04-29', `BAY ${TRADED_DAY}`, 'SHORT1 2025-05-09', 'FUT 2025-04-07'],
  ...['closing 2025-03-18', 'closing 2025-04-04', 'ecb 2025-04-04', 'ESTR 2025-04-24', 'EURIBOR_1M 2025-03-27'],
];

/** Moves, in basis points, that change a rank if a performance is measured from the wrong day. */
const SHOCKS: Record<string, number> = { 'GUM 2024-03-04': 2400, 'COB 2024-11-05': -2400, 'COB 2024-11-06': -2400 };

const isGap = (fact: Fact) => {
  const series = fact.instrument ?? fact.index ?? fact.product ?? fact.source ?? fact.rate;
  return GAPS.includes(`${series} ${fact.date ?? (fact.product && fact.at.slice(0, 10))}`);
};

const moved = (value: Decimal, basisPoints: number) => value.times(10_000 + basisPoints).div(10_000);
const inParis = (day: string, time: string) => `${day}T${time}${day < '2025-03-30' ? '+01:00' : '+02:00'}`;

function closes(draw: Draw) {
  const actions = actionsIn(lookUpIn(STORY));
  return SHARES.flatMap(({ instrument, cents, from = FIRST_DAY }) => {
    let price = num(cents).div(100);
    return tradingDays(from, LAST_DAY).map((date) => {
      const own = actions.filter((action) => action.instrument === instrument && action.exDate === date);
      price = moved(own.reduce(priceAfter, price), SHOCKS[`${instrument} ${date}`] ?? draw(200)).toDP(3);
      return { type: 'PriceClosed', instrument, date, price: price.toFixed() };
    });
  });
}

/** SEEN rallies twice. BLEND's weight moves as the first rally leaves its window, and again as the second enters. */
function observedCloses(draw: Draw) {
  let [seen, gross, short] = [num(4000), num(11_000), num(700)];
  return DAYS.flatMap((date) => {
    const rally = date.startsWith('2024-04') ? 55 : date.startsWith('2025-05') ? 75 : 0;
    const move = draw(90) + rally;
    const paid = POINTS.findLast(({ exDate }) => exDate === date) ? 30 + draw(10) : 0;
    [seen, gross, short] = [moved(seen, move - paid), moved(gross, move), moved(short, 1 - move)];
    const levels = { SEENGR: gross, SHORT1: short, ...(date >= BASE_DAY && { SEEN: seen }) };
    if (date === REBASING.afterCloseOf) short = short.times(REBASING.factor);
    return Object.entries(levels).map(([index, level]) => ({
      type: 'IndexLevelObserved',
      index,
      date,
      level: level.toFixed(2),
    }));
  });
}

/** EONIA, which had ended by then, is given for a while so that both overnight rates serve. */
function rates(draw: Draw) {
  const fix = (rate: string, thousandths: number, days: string[]) =>
    days.map((date) => ({
      type: 'RateFixed',
      rate,
      date,
      percent: num(thousandths + draw(150))
        .div(1000)
        .toFixed(3),
    }));
  const dollar = (source: string) =>
    RECENT_DAYS.map((date) => ({
      type: 'FxRateObserved',
      currency: 'USD',
      source,
      date,
      perEuro: moved(num('1.08'), draw(150)).toFixed(4),
    }));
  return [
    ...[fix('ESTR', 2400, DAYS), fix('EONIA', -300, RECENT_DAYS.slice(0, 10)), fix('EURIBOR_1W', 2900, RECENT_DAYS)],
    ...[fix('EURIBOR_1M', 3600, RECENT_DAYS), fix('EURIBOR_3M', 5200, RECENT_DAYS), dollar('closing'), dollar('ecb')],
  ].flat();
}

/** This month's contract and the next trade each day, and once more after the close. */
function futures(draw: Draw) {
  return RECENT_DAYS.flatMap((day) =>
    [0, 1].flatMap((ahead) =>
      ['08:00:20', '12:15:00', '18:30:00', '19:45:00'].map((time) => ({
        type: 'FutureTraded',
        product: 'FUT',
        month: plusMonths(day, ahead).slice(0, 7),
        at: inParis(day, time),
        price: moved(num(5000), draw(200)).toFixed(1),
      })),
    ),
  );
}

/**
 * BAY's close is its trade in the closing auction.
 * It also starts late: PERF opens without it at 09:05, and CAP, where it weighs more, waits.
 * Every share trades once too early to count, and once too late.
 */
function ticks(draw: Draw, daily: Fact[]) {
  const times = ['08:59:59', '09:00:00', '09:02:07', '09:06:10', '09:06:15', '09:06:15', '11:20:31', '14:00:01'];
  const lateTimes = ['17:30:00', '17:35:12', '17:40:01'];
  const series = (fact: Fact, field: string, first: string, decimals: number, last = '24:00:00') => {
    const { date, ...rest } = fact;
    return [...times, ...lateTimes]
      .filter((time) => (time < '09:00:00' ? fact.instrument : first <= time && time <= last))
      .map((time) => ({
        ...rest,
        at: inParis(date, time),
        [field]: moved(num(fact[field]), draw(80)).toFixed(decimals),
      }));
  };
  const firsts: Fact = { BAY: '09:06:10', SEEN: '09:00:00', SEENGR: '09:02:07', SHORT1: '09:06:10' };

  return daily
    .filter(({ date }) => date === TRADED_DAY)
    .flatMap((fact) => {
      if (fact.instrument) return series({ ...fact, type: 'PriceTraded' }, 'price', firsts[fact.instrument] ?? '', 3);
      if (fact.index) return series(fact, 'level', firsts[fact.index], 2, '17:30:00');
      return fact.source === 'closing' ? series({ ...fact, source: 'live' }, 'perEuro', '09:02:07', 4) : [];
    });
}

/** Prices, levels and rates for the story. The same seed gives the same ones. */
export function quotes(seed: number): Fact[] {
  let state = seed;
  const draw: Draw = (size) => ((state = (state * 48_271) % 2_147_483_647) % (2 * size + 1)) - size;
  const daily = [...closes(draw), ...observedCloses(draw), ...rates(draw)];
  return [...daily, ...futures(draw), ...ticks(draw, daily)].filter((fact) => !isGap(fact));
}
