import { type Day, END, later, present, seriesOf } from '#events';
import { Decimal, type Known, ONE, type Ratio, scale, shareRatio, type Topics } from '#methodology';
import type { Knowledge } from '#projections';

type Split = Known<Topics['action']> & { readonly prices: Ratio };

export interface Close {
  readonly day: Day;
  readonly value: string;
}

/** Closes that are the stored ones, divided by the ratio of splits or bonus issues that came after them. */
export interface BackAdjustment {
  /** The stored close of each of their days. */
  readonly stored: ReadonlyMap<Day, string>;
  /** The last of those splits, as in "the split of 5 for 1 on 2025-03-11", and its ex-date. */
  readonly split: string;
  readonly exDate: Day;
  /** True if they outnumber the closes before that date which equal the stored ones, so that the source is adjusted. */
  readonly isThroughout: boolean;
}

/** Vendors may take dividends off as well, which a large ratio leaves room for. */
const SLACK = { ofStep: '0.1', most: '0.1', rounding: '0.005' };
/** An ordinary correction may meet a smaller ratio by chance. */
const TELLING_STEP = '0.25';

function splitsOf({ facts }: Knowledge, instrument: string): Split[] {
  return facts.all('action', instrument).flatMap((known) => {
    const shares = shareRatio(known.fact);
    return shares ? { ...known, prices: { times: shares.over, over: shares.times } } : [];
  });
}

function describeSplit({ fact }: Known<Topics['action']>): string {
  const { times, over } = present(shareRatio(fact));
  const split = `split of ${times} for ${over} on ${fact.exDate}`;
  return fact.type === 'SharesSplit' ? `the ${split}` : `the bonus issue that is in effect a ${split}`;
}

const stepBetween = (a: Decimal, b: Decimal): Decimal => Decimal.max(a.div(b), b.div(a)).minus(ONE);

/** The last of the later splits that would turn a stored close into the one offered. */
function splitBetween(stored: Decimal, offered: Decimal, splits: readonly Split[]): Split | undefined {
  let expected = stored;
  return splits.find(({ prices }) => {
    expected = scale(expected, prices);
    const slack = Decimal.min(SLACK.most, stepBetween(stored, expected).times(SLACK.ofStep));
    const miss = offered.minus(expected).abs();
    return miss.lte(expected.times(slack).plus(SLACK.rounding)) && miss.lt(offered.minus(stored).abs());
  });
}

/** The last day on which a share's close can have been adjusted, if there is one. */
export function lastSplitDay(knowledge: Knowledge, instrument: string): Day | undefined {
  return splitsOf(knowledge, instrument).at(-1)?.day;
}

/** Holds one source's closes of a share against the `ledger`'s. The splits are those of `supposed`. */
export function findBackAdjustment(
  ledger: Knowledge,
  supposed: Knowledge,
  instrument: string,
  closes: Iterable<Close>,
): BackAdjustment | undefined {
  const splits = splitsOf(supposed, instrument);
  const series = seriesOf('PriceClosed', instrument);
  if (splits.length === 0 || ledger.facts.latestDaily(series, END) === undefined) return undefined;
  const [stored, equalDays] = [new Map<Day, string>(), [] as Day[]];
  let [exDate, isTelling] = ['', false];
  for (const { day, value } of closes) {
    const own = ledger.facts.firstDaily(series, day, day)?.value;
    if (own === undefined) continue;
    const [was, offered] = [new Decimal(own), new Decimal(value)];
    if (was.eq(offered)) equalDays.push(day);
    const split = splitBetween(
      was,
      offered,
      splits.filter((each) => each.day > day),
    );
    if (split === undefined) continue;
    stored.set(day, own);
    exDate = later(exDate, split.day);
    isTelling ||= stepBetween(was, offered).gte(TELLING_STEP);
  }
  const last = splits.findLast(({ day }) => day === exDate);
  const isThroughout = stored.size > equalDays.filter((day) => day < exDate).length;
  return last && (isThroughout || isTelling) ? { stored, split: describeSplit(last), exDate, isThroughout } : undefined;
}
