import type { Day } from '#events';
import {
  type Awaited,
  type Carried,
  type DayOutcome,
  describeDoubt,
  type IndexDay,
  type Suspect,
  type TradingDay,
} from '#methodology';

/** Something found in a day, with the indices that read it themselves. */
export type Found<Item> = Item & { readonly day: Day; readonly indices: readonly string[] };

export type CarriedInput = Found<Carried>;
export type SuspectPrice = Found<Suspect>;
export type AwaitedClose = Found<Awaited>;

/** Something that stops a day from closing. */
export interface Lack {
  readonly day: Day;
  readonly indices: readonly string[];
  readonly kind: 'input' | 'no-prices' | 'suspect-price';
  readonly message: string;
  readonly remedy: string;
}

/** Some indices on one day, calculated as their close would be. */
export interface ClosingDay {
  readonly tradingDay: TradingDay;
  readonly outcome: DayOutcome;
  readonly indices: readonly string[];
}

/** What a close is held to. */
export interface CloseTerms {
  readonly maxMovePercent?: string | null;
  readonly allowNoPrices?: boolean;
  readonly waitForCloses?: boolean;
}

/** Why a day cannot close. `lacks` has a line for each of the `suspects`. */
export interface Obstacles {
  readonly lacks: readonly Lack[];
  readonly suspects: readonly SuspectPrice[];
  readonly awaits: readonly AwaitedClose[];
}

const NAMES_SHOWN = 8;

export function some(names: readonly string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  return names.slice(0, NAMES_SHOWN).join(', ') + more;
}

/** Each item once, with all the indices that gave it. */
export function gathered<Item extends object>(
  day: Day,
  indices: readonly string[],
  itemsOf: (index: string) => readonly Item[],
): Found<Item>[] {
  const found = new Map<string, Found<Item>>();
  for (const index of indices) {
    for (const item of itemsOf(index)) {
      const key = JSON.stringify(item);
      found.set(key, { day, ...item, indices: [...new Set([...(found.get(key)?.indices ?? []), index])] });
    }
  }
  return [...found.values()];
}

function foundIn<Item extends object>(
  { tradingDay, outcome, indices }: ClosingDay,
  itemsOf: (indexDay: IndexDay) => readonly Item[] | undefined,
): Found<Item>[] {
  const calculable = indices.filter((index) => tradingDay.has(index) && !outcome.failures.has(index));
  return gathered(outcome.day, calculable, (index) => itemsOf(tradingDay.index(index)) ?? []);
}

export function carriedInputs(day: ClosingDay): CarriedInput[] {
  return foundIn(day, (indexDay) => indexDay.close().carried?.());
}

export function awaitedCloses(day: ClosingDay): AwaitedClose[] {
  return foundIn(day, (indexDay) => indexDay.close().awaited?.());
}

export function suspectCloses(day: ClosingDay, { maxMovePercent }: CloseTerms = {}): SuspectPrice[] {
  return maxMovePercent ? foundIn(day, (indexDay) => indexDay.suspectsAtClose(maxMovePercent)) : [];
}

/** What a day lacks, each thing once with all the indices that it holds up. */
export function lacksOf(
  tradingDay: TradingDay,
  { day, failures }: DayOutcome,
  indices: readonly string[],
  allowNoPrices = false,
): Lack[] {
  const running = indices.filter((index) => tradingDay.has(index));
  return gathered(day, running, (index): Omit<Lack, 'day' | 'indices'>[] => {
    const failure = failures.get(index);
    if (failure) return [{ kind: 'input', message: failure.lack, remedy: failure.remedy }];
    if (allowNoPrices || !tradingDay.index(index).close().unpriced) return [];
    const remedy = 'Import them; or, if there really were none, close with --allow-no-prices or amend the calendar.';
    return [{ kind: 'no-prices', message: `There is no price or level at all for ${day}.`, remedy }];
  });
}

export function obstaclesOf(closing: ClosingDay, terms: CloseTerms): Obstacles {
  const { tradingDay, outcome, indices } = closing;
  const suspects = suspectCloses(closing, terms);
  const doubted = suspects.map((suspect): Lack => ({
    day: outcome.day,
    indices: suspect.indices,
    kind: 'suspect-price',
    message: describeDoubt(suspect),
    remedy: `Correct it or, if it is real, accept it: \`index-ledger accept ${shellWord(suspect.name)} --date ${suspect.day} --reason TEXT\`.`,
  }));
  return {
    lacks: [...lacksOf(tradingDay, outcome, indices, terms.allowNoPrices), ...doubted],
    suspects,
    awaits: terms.waitForCloses ? awaitedCloses(closing) : [],
  };
}

export function describeAwaited(awaits: readonly AwaitedClose[]): string {
  return `There is no official close yet for ${some(awaits.map(({ name }) => name))}.`;
}

/** A name is free text, and stays one word in a command that the user is to paste. */
export function shellWord(text: string): string {
  return /^\w[\w.:@-]*$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** What an operator should know of a day, besides its carried inputs. */
export function ownWarnings(closing: ClosingDay): string[] {
  return foundIn(closing, (indexDay) =>
    indexDay
      .close()
      .warnings?.()
      .map((text) => ({ text })),
  ).map(({ text }) => text);
}

function describeCarried({ input, name, value, from, indices }: CarriedInput): string {
  switch (input) {
    case 'price':
      return `${name} has no price: ${value} is carried.`;
    case 'level':
      return `${name} has no level: its last is carried.`;
    case 'future':
      return `${name} has not traded: its last trade, of ${from}, makes the level of ${indices.join(', ')}.`;
    case 'fixing':
      return `A fixing is missing: the ${name} of ${from} is carried for ${indices.join(', ')}.`;
    case 'exchange-rate':
      return `${name} has no exchange rate: that of ${from} is carried.`;
  }
}

/** All that a close warns of on a day. */
export function warningsOf(closing: ClosingDay, { waitForCloses }: CloseTerms = {}): string[] {
  const carried = carriedInputs(closing);
  const isTraded = ({ name, input }: AwaitedClose): boolean =>
    !carried.some((each) => each.name === name && each.input === input);
  const traded = waitForCloses ? awaitedCloses(closing).filter(isTraded) : [];
  return [
    ...ownWarnings(closing),
    ...carried.map(describeCarried),
    ...(traded.length > 0 ? [`${describeAwaited(traded)} The last price of the day serves.`] : []),
  ];
}
