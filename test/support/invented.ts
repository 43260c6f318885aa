import { type Fact, isObservation } from '#events';
import { type IndexLedger, InventedMarket, type Random } from '#operations';
import { defined } from './facts';
import { ledgerWith } from './ledgers';

const [START, BASE] = ['2024-03-01', '2024-03-12'];

/** One index of every kind. VAR's window is cut short so that a few weeks of history will do. */
const DEFINITIONS = [
  defined('CAC40', 'market-cap', { baseValue: '7000' }, START),
  defined('AEX', 'observed', {}, START),
  defined('GR', 'total-return', { underlying: 'CAC40', dividends: 'gross', baseValue: '1000' }, START),
  ...['1', '3'].map((factor) => defined(`S${factor}`, 'short', { underlying: 'GR', factor, baseValue: '1000' }, START)),
  defined('V', 'var-blend', { high: 'S3', low: 'S1', baseValue: '1000', window: 4, horizon: 2, limit: '3' }, BASE),
  defined(
    'W',
    'performance',
    { universe: 'CAC40', baseValue: '1000', tiers: [{ count: 2, weight: '3' }, { weight: '1' }] },
    BASE,
  ),
  defined('WN', 'total-return', { underlying: 'W', dividends: 'net', baseValue: '1000' }, BASE),
  defined('WA', 'decrement', { underlying: 'WN', percent: '5', basis: '365', baseValue: '1000' }, BASE),
  defined('CD', 'cumulative-dividend', { underlying: 'CAC40' }, BASE),
  defined('FU', 'funding', { underlying: 'CAC40' }, BASE),
  defined('SD', 'synthetic-dividend', { underlying: 'CAC40', cumulative: 'CD', funding: 'FU' }, BASE),
  defined('X', 'ext', { underlying: 'CAC40', product: 'FCE' }, BASE),
] as Fact[];

export const INDICES = DEFINITIONS.map((fact: any) => fact.index as string);

/** Eight weeks of a small invented market, with an action every third day and two reviews. */
export function smallMarket(seed: number, tradesADay = 0) {
  const market = new InventedMarket({ seed, from: START, constituents: 8, daysBetweenActions: 3 });
  const reference = [...DEFINITIONS];
  const days: { day: string; prices: Fact[] }[] = [];
  for (const { day, facts } of market.daysThrough('2024-04-24')) {
    reference.push(...facts.filter((fact) => !isObservation(fact)));
    days.push({
      day,
      prices: [...facts.filter(isObservation), ...(tradesADay > 0 ? market.trades(day, tradesADay) : [])],
    });
  }
  return { reference, days, facts: [...reference, ...days.flatMap(({ prices }) => prices)], lastDay: days.at(-1)!.day };
}

export function shuffled<T>(items: readonly T[], random: Random) {
  return items
    .map((item) => ({ item, place: random.between(0, 1e9) }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}

/** Every official close, every divisor to its last digit, and the last baskets: without positions, which differ between ledgers. */
export async function figuresOf(ledger: IndexLedger, asOf = {}) {
  const { lastClosed } = await ledger.status(asOf);
  if (lastClosed === null) return {};
  const { rows } = await ledger.history({ ...asOf, indices: INDICES, to: lastClosed });
  const baskets = ['CAC40', ...(lastClosed >= BASE ? ['W'] : [])].map(async (index) => ({
    steps: (await ledger.divisor({ ...asOf, index })).rows.map(
      ({ effective, cause, after }) => `${effective} ${cause} ${after}`,
    ),
    weights: (await ledger.weights({ ...asOf, index, at: lastClosed })).rows,
  }));
  return {
    levels: rows.map(({ time, index, level }) => `${time} ${index} ${level}`),
    baskets: await Promise.all(baskets),
  };
}

/** A plain fold from nothing: a new ledger that has the facts at once, and closes at once. */
export async function freshFigures(facts: readonly unknown[], through: string | undefined) {
  return figuresOf(await ledgerWith(facts, through));
}

/** Something that is wrong with one of the facts, as the line that corrects it and the facts as they should have been. */
export function randomCorrection(facts: readonly Fact[], random: Random): { line: object; right: Fact[] } {
  const changes: Record<string, (fact: any) => object> = {
    PriceClosed: ({ price }) => ({ price: `${price}${random.between(1, 9)}` }),
    RateFixed: () => ({ percent: `${random.between(1, 9)}.5` }),
    DividendAnnounced: () => ({ amount: `0.${random.between(11, 99)}` }),
    BonusIssued: () => ({ granted: String(random.between(2, 9)) }),
    CompaniesMerged: () => ({ granted: String(random.between(2, 99)) }),
    IndexLevelObserved: () => ({ level: String(random.between(700, 800)) }),
  };
  const types = Object.keys(changes).filter((type) => facts.some((fact) => fact.type === type));
  const type = types[random.between(0, types.length - 1)];
  const [wrong] = shuffled(
    facts.filter((fact) => fact.type === type),
    random,
  );
  const missed = {
    type: 'SharesSplit',
    instrument: (wrong as any).instrument,
    exDate: (wrong as any).date,
    before: '4',
    after: '5',
  } as Fact;
  const isFree = !facts.some(
    (fact: any) => fact.instrument === (wrong as any).instrument && fact.exDate === (wrong as any).date,
  );
  if (type === 'PriceClosed' && isFree && random.between(0, 1) === 0)
    return { line: missed, right: [...facts, missed] };
  const line = { ...wrong, ...changes[type](wrong) } as Fact;
  return { line, right: facts.map((fact) => (fact === wrong ? line : fact)) };
}
