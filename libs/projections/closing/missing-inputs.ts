import { addDays, type Day, earlier, END, type FactOf, later, monthOf, seriesOf, shiftMonth } from '#events';
import {
  attempt,
  BASKET_KINDS,
  closingRate,
  curveRate,
  discontinuedBy,
  Incalculable,
  launchDates,
  type Market,
  membersAfter,
  overnightRate,
  quotedCurrency,
  standingDividends,
  taxCountryOn,
  type TradingDay,
} from '#methodology';
import type { Knowledge } from '../fold/knowledge';
import { shellWord, some } from './findings';

/** An input that the ledger will need, and does not have. */
export interface MissingInput {
  /** The first day that needs it. */
  readonly day: Day;
  readonly indices: readonly string[];
  readonly message: string;
  /** Whether a close will stop for it. If not, a level will be absent or may be wrong. */
  readonly stops: boolean;
  /** The kind of input, as `import --as` names it, and the command that supplies it. */
  readonly table: 'closes' | 'levels' | 'rates' | 'fx' | 'dividends' | 'futures' | 'compositions' | 'taxes';
  readonly command: string;
}

type Need = Omit<MissingInput, 'indices'>;

/** The parameters by which kinds name their inputs. */
type Definition = FactOf<'IndexDefined'> &
  Partial<Record<'universe' | 'underlying' | 'product' | 'dividends' | 'grossIndex', string>>;

/** The longest that a front-month future has left to run. */
const LONGEST_TERM_DAYS = 35;

const POINTS_COMMAND = 'index-ledger import FILE.jsonl # of DividendPointsAnnounced facts';

function need(day: Day, table: Need['table'], message: string, flags = '', stops = true): Need {
  return { day, message, stops, table, command: `index-ledger import FILE --as ${table}${flags && ` ${flags}`}` };
}

function failureOf(calculate: () => unknown): string | undefined {
  const result = attempt(calculate);
  return result instanceof Incalculable ? result.lack : undefined;
}

/** A calculation stops at the first thing that it lacks. This asks for each input by itself, so as to name them all. */
class Checklist {
  private readonly market: Market;

  constructor(
    private readonly knowledge: Knowledge,
    private readonly nextClose: TradingDay | undefined,
  ) {
    this.market = knowledge.market();
  }

  /** For an index that has no recorded close yet. */
  toStart(definition: Definition): Need[] {
    const { index, kind, baseDate } = definition;
    const { calendar, facts } = this.market;
    switch (kind) {
      case 'observed': {
        const series = seriesOf('IndexLevelObserved', index);
        if (facts.firstDaily(series, baseDate, baseDate) ?? facts.firstTickDay(series, baseDate, baseDate)) return [];
        const message = `${index} has no level on its base date, ${baseDate}.`;
        return [need(baseDate, 'levels', message, `--index ${shellWord(index)}`)];
      }
      case 'market-cap':
      case 'performance':
        return this.forBasket(definition);
      case 'total-return':
      case 'cumulative-dividend':
        return this.dividends(definition, true);
      case 'funding':
      case 'short': {
        const failure = failureOf(() => overnightRate(this.market, baseDate));
        return failure ? [need(calendar.next(baseDate), 'rates', failure)] : [];
      }
      case 'ext':
        return [...this.forExt(definition), ...this.dividends(definition, false)];
      default:
        return [];
    }
  }

  /** A net index stops on the first dividend from a country that has no tax rate. */
  taxes(definition: Definition, from: Day): Need[] {
    const basket = definition.dividends === 'net' ? this.definitionOf(definition.underlying) : undefined;
    if (basket === undefined) return [];
    const { facts, calendar } = this.market;
    const start = later(from, calendar.next(definition.baseDate));
    const lacking = new Map<string, { day: Day; payer?: string }>();
    const check = (instrument: string, day: Day, payer?: string): void => {
      const { country } = taxCountryOn(this.market, instrument, day);
      const other = lacking.get(country);
      if (facts.latest('tax', country, payer ? day : END)) return;
      if (!other || (payer && (!other.payer || day < other.day))) lacking.set(country, { day, payer });
    };
    const members = this.comingMembers(basket, start);
    if (members.length === 0 && this.knowledge.facts.every('tax').length === 0)
      return [need(start, 'taxes', 'There is no withholding tax rate. The first dividend will need one.', '', false)];
    for (const instrument of members) {
      check(instrument, start);
      for (const { fact, day } of standingDividends(facts, instrument, calendar.previous(start), END))
        if (fact.nature === 'ordinary' && fact.status !== 'cancelled')
          check(instrument, calendar.onOrAfter(day), instrument);
    }
    return [...lacking].map(([country, { day, payer }]) => {
      const message = payer
        ? `No withholding tax rate for ${country} is in force on ${day}, when ${payer} goes ex-dividend.`
        : `There is no withholding tax rate for ${country}. The first dividend from there will need one.`;
      return need(day, 'taxes', message, '', payer !== undefined);
    });
  }

  private forBasket(definition: Definition): Need[] {
    const { index, kind, baseDate, universe = index, baseConstituents } = definition;
    const { market } = this;
    const needs: Need[] = [];
    const isComposed = market.facts.latest('composition', universe, baseDate) !== undefined;
    if (!isComposed) {
      const message = `${universe} has no composition on or before ${baseDate}.`;
      const flags = `--index ${shellWord(universe)} --date ${baseDate}`;
      needs.push(need(baseDate, 'compositions', message, flags));
    }
    const members = baseConstituents?.map(({ instrument }) => instrument) ?? this.members(definition, baseDate);
    const unpricedOn = (day: Day): string[] =>
      members.filter((instrument) => attempt(() => market.prices.close(instrument, day)) === undefined);
    const unpriced = unpricedOn(baseDate);
    if (unpriced.length > 0)
      needs.push(need(baseDate, 'closes', `There is no price for ${some(unpriced)} on or before ${baseDate}.`));
    else if (members.length === 0 && this.knowledge.facts.every('listing').length === 0)
      needs.push(
        need(baseDate, 'closes', 'No share is listed or has a price.', '--list-unknown --tax-country COUNTRY'),
      );
    const { lookBack } = launchDates(market.calendar, baseDate);
    const young = kind === 'performance' ? unpricedOn(lookBack) : [];
    if (young.length > 0) {
      const message = `There is no close by ${lookBack} for ${some(young)}, which would be ranked as newly listed.`;
      needs.push(need(baseDate, 'closes', message, '', false));
    }
    for (const currency of new Set(members.map((instrument) => market.listing(instrument).currency))) {
      const failure = failureOf(() => closingRate(market, currency, baseDate));
      if (failure) needs.push(need(baseDate, 'fx', failure, `--currency ${quotedCurrency(market, currency)}`));
    }
    return needs;
  }

  private forExt({ baseDate, product = '' }: Definition): Need[] {
    const { facts, calendar } = this.market;
    const day = calendar.onOrAfter(baseDate);
    const failures = [1, 7, LONGEST_TERM_DAYS].flatMap(
      (days) => failureOf(() => curveRate(this.market, day, days)) ?? [],
    );
    const needs = [...new Set(failures)].map((failure) => need(day, 'rates', failure));
    const hasTraded = [0, 1].some((ahead) =>
      facts.latestTickDay(seriesOf('FutureTraded', `${product} ${shiftMonth(monthOf(day), ahead)}`), '', END),
    );
    if (hasTraded) return needs;
    const message = `The front month of ${product} has no trade, so there would be no level on ${day}.`;
    return [need(day, 'futures', message, `--product ${shellWord(product)}`, false), ...needs];
  }

  /** `mayImply` is whether points implied by a gross index will do, which they do for the past only. */
  private dividends({ underlying, baseDate }: Definition, mayImply: boolean): Need[] {
    const source = this.definitionOf(underlying);
    if (source === undefined || (mayImply && source.grossIndex)) return [];
    const { facts } = this.market;
    const { index } = source;
    const isBasket = BASKET_KINDS.includes(source.kind);
    const isKnown = isBasket
      ? this.comingMembers(source, baseDate).some((instrument) => facts.all('dividend', instrument).length > 0)
      : facts.all('points', index).length > 0;
    if (isKnown) return [];
    if (isBasket) return [need(baseDate, 'dividends', `No dividend of ${index} is known.`, '', false)];
    const message = `No dividend points of ${index} are known. They come as facts, not as a table.`;
    return [{ ...need(baseDate, 'dividends', message, '', false), command: POINTS_COMMAND }];
  }

  private members({ index, universe = index }: Definition, day: Day): string[] {
    const members = attempt(() => membersAfter(this.market, universe, day));
    return members instanceof Incalculable ? [] : members.map(({ instrument }) => instrument);
  }

  /** What a basket holds now, and what its universe is known to take in. */
  private comingMembers(basket: Definition, day: Day): string[] {
    const { index, universe = index, baseConstituents = [] } = basket;
    const { nextClose } = this;
    const held = attempt(() =>
      nextClose?.has(index) ? nextClose.index(index).session.valuation?.()?.lines() : undefined,
    );
    const coming = this.market.facts.between('composition', universe, addDays(day, -1), END);
    const listed = [
      ...(held instanceof Incalculable || !held ? baseConstituents : held.map(({ holding }) => holding)),
      ...coming.flatMap(({ fact }) => fact.constituents),
    ];
    return [...new Set([...this.members(basket, day), ...listed.map(({ instrument }) => instrument)])];
  }

  private definitionOf(index: string | undefined): Definition | undefined {
    return this.knowledge.definition(index ?? '')?.fact;
  }
}

/** Everything that the indices without a first close lack, and the tax rates that coming dividends will. */
export function missingInputs(knowledge: Knowledge, nextClose: TradingDay | undefined): MissingInput[] {
  const { definitions, unrecorded, firstOpenDay } = knowledge;
  const checklist = new Checklist(knowledge, nextClose);
  const missing = new Map<string, MissingInput>();
  for (const { fact } of definitions) {
    const from = unrecorded.get(fact.index) ?? firstOpenDay ?? END;
    if (discontinuedBy(knowledge.market(), fact.index, from)) continue;
    for (const each of [...(from <= fact.baseDate ? checklist.toStart(fact) : []), ...checklist.taxes(fact, from)]) {
      const { day = END, indices = [] } = missing.get(each.message) ?? {};
      missing.set(each.message, { ...each, day: earlier(day, each.day), indices: [...indices, fact.index] });
    }
  }
  return [...missing.values()];
}
