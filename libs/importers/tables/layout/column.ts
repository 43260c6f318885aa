import { readClock, readCountedTime, readTime } from '../cells/dates';
import { isNumber } from '../cells/numbers';
import { isMissing, isSpreadsheetError } from '../cells/text';
import type { Meaning } from './vocabulary';

export type Content = 'dates' | 'clocks' | 'numbers' | 'text' | 'nothing';

export interface Column {
  /** Counted from 0. */
  readonly place: number;
  readonly heading: string;
  readonly meanings: readonly Meaning[];
  /** Everything written above the column's first value. */
  readonly labels: readonly string[];
  /** The label most likely to say what the column's figures are of. */
  readonly subject: string | undefined;
  /** The first values, without the missing ones. */
  readonly sample: readonly string[];
  readonly content: Content;
}

export function contentOfCell(text: string): Content {
  if (isMissing(text) || isSpreadsheetError(text)) return 'nothing';
  if (readTime(text)) return 'dates';
  return readClock(text) ? 'clocks' : isNumber(text) ? 'numbers' : 'text';
}

/** What most of the values are. Text needs a majority, so that a remark does not disqualify a column of figures. */
export function contentOf(values: readonly string[]): Content {
  const contents = values.map(contentOfCell);
  const count = (content: Content): number => contents.filter((each) => each === content).length;
  const kinds: Content[] = ['nothing', 'dates', 'numbers', 'clocks', 'text'];
  return kinds.reduce((leader, next) => (count(next) > count(leader) ? next : leader));
}

export function holdsNumbers({ content }: Column): boolean {
  return content === 'numbers' || content === 'nothing';
}

export function holdsDates({ content, sample }: Column): boolean {
  if (content !== 'numbers') return content === 'dates';
  return sample.filter((text) => readCountedTime(text)).length > sample.length / 2;
}
