import type { Day, Fact } from '#events';
import { type Explanation, type Figure, figure } from './figure';
import type { DayContext, Payout } from './kind';
import type { Mark } from './mark';
import { withholdingTax } from './market/dividends';
import type { Market } from './market/market';
import { Decimal, sum } from './numbers';
import { once } from './once';

type Tax = (payout: Payout) => Figure | undefined;

/** Amounts are summed before they are divided, so that an exact half stays exact. */
export function pointsOf(
  label: string,
  clause: string,
  payouts: readonly Payout[],
  divisor: Decimal,
  taxOf?: Tax,
): Figure {
  const lines = payouts.map((payout) => {
    const tax = taxOf?.(payout);
    return {
      payout,
      tax,
      amount: tax ? payout.amount.times(new Decimal(100).minus(tax.value)).div(100) : payout.amount,
    };
  });
  const explainLine = ({ payout, tax, amount }: (typeof lines)[number]): Explanation => {
    const gross = payout.explain();
    const net = tax && {
      formula: `${gross.formula} × (1 − tax ÷ 100)`,
      inputs: [...(gross.inputs ?? []), tax.explain()],
    };
    return { label: `${payout.label}, in points`, value: amount.div(divisor).toString(), ...gross, ...net };
  };
  return figure(
    sum(lines.map(({ amount }) => amount)).div(divisor),
    () => ({ label, clause, inputs: lines.map(explainLine) }),
    payouts.flatMap(({ flags }) => flags ?? []),
  );
}

function exDatesOf(market: Market, fact: Fact): Day[] {
  if (fact.type === 'DividendPointsAnnounced') return [fact.exDate];
  if (fact.type !== 'DividendAnnounced') return [];
  const announcements = market.facts
    .all('dividend', fact.instrument)
    .filter((known) => known.fact.dividend === fact.dividend);
  return [fact.exDate, ...announcements.map(({ day }) => day)];
}

function reversed(payout: Payout): Payout {
  const explain: Payout['explain'] = () => {
    const paid = payout.explain();
    return { ...paid, formula: `− ${paid.formula ? `(${paid.formula})` : 'the points announced'}` };
  };
  return { ...payout, label: `Reversed: ${payout.label}`, amount: payout.amount.neg(), explain };
}

/** SD §3.2: a dividend changed after its ex-date is booked now, on that date's shares, rates and divisor. */
function forwardDifferences(
  context: DayContext,
  underlying: string,
  taxOn: (market: Market, day: Day) => Tax | undefined,
): Figure[] {
  const { index, day, previousDay, market, past, definition } = context;
  const exDays = past
    .correctedForward(index, day)
    .flatMap((fact) => exDatesOf(market, fact).map((exDate) => market.calendar.onOrAfter(exDate)));
  return [...new Set(exDays)]
    .filter((exDay) => exDay < day && exDay > definition.fact.baseDate)
    .sort()
    .flatMap((exDay) => {
      const source = past.indexDay(underlying, exDay)?.dividends();
      if (source === undefined) return [];
      const then = past.marketOn(index, exDay);
      const [was, is] = [
        source.goingEx(past.marketOn(index, previousDay), then, true),
        source.goingEx(market, then, true),
      ];
      const lacks = (payouts: readonly Payout[]) => (payout: Payout) => payouts.every(({ id }) => id !== payout.id);
      const changes = [...was.filter(lacks(is)).map(reversed), ...is.filter(lacks(was))];
      return changes.length === 0
        ? []
        : pointsOf(
            `Forward correction of the dividends of ${exDay}`,
            'SD §3.2',
            changes,
            source.divisor,
            taxOn(then, exDay),
          );
    });
}

/** The day's XD adjustment (PW §7), which counts in full from the first mark. */
export function dividendPoints(
  context: DayContext,
  underlying: string,
  basis: 'gross' | 'net',
): (mark: Mark | undefined) => Figure {
  const taxOn = (market: Market, day: Day): Tax | undefined =>
    basis === 'gross'
      ? undefined
      : ({ instrument }) => (instrument === undefined ? undefined : withholdingTax(market, instrument, day));
  const calculate = (atClose: boolean): Figure => {
    const { market, day } = context;
    const source = context.today(underlying).dividends();
    const today = pointsOf(
      `XD of ${underlying}, ${basis}`,
      'PW §7',
      source.goingEx(market, market, atClose),
      source.divisor,
      taxOn(market, day),
    );
    const parts = [today, ...forwardDifferences(context, underlying, taxOn)];
    if (parts.length === 1) return today;
    const describe = (): Explanation => ({
      label: 'XD with forward corrections',
      choice: 'The return indices book the difference as the cumulative dividend index does.',
      inputs: parts.map((part) => part.explain()),
    });
    return figure(sum(parts.map(({ value }) => value)), describe, ['forward-correction', ...(today.flags ?? [])]);
  };
  const [intraday, closing] = [once(() => calculate(false)), once(() => calculate(true))];
  return (mark) => (mark ? intraday() : closing());
}
