import { quoted } from '#events';
import { currencyOf } from './cells/currencies';
import { readTime } from './cells/dates';
import { folded } from './cells/text';
import type { Job } from './job';
import type { Column } from './layout/column';
import { listed, type Table, titleOf } from './table';

const SAYS_ADJUSTED =
  /(prices?|closes?|cours|data) (are )?(\w+[ -])?(?<!not |non[ -])(adjusted|ajustes)\b|^adjusted:? (yes|true|prices)|\badjusted for/;
const IN_A_CURRENCY = ['closes', 'trades', 'dividends', 'fx'];

/** The line of the first sampled row in which two columns of dates name different days. */
function firstDisagreement({ layout }: Table, ours: Column, theirs: Column): number | undefined {
  const daysIn = (text = ''): string[] => {
    const date = readTime(text)?.date;
    return date ? (date.order ? [date.days[date.order]] : Object.values(date.days)).flatMap((day) => day ?? []) : [];
  };
  return layout.sample.find(({ cells }) => {
    const [one, other] = [daysIn(cells[ours.place]), daysIn(cells[theirs.place])];
    return one.length > 0 && other.length > 0 && !one.some((day) => other.includes(day));
  })?.line;
}

/**
 * Looks at what the columns hold that no reader took. One that could overturn the reading, under a heading that does
 * not settle whether it should, is warned of. So a layout that nobody foresaw is not misread in silence.
 */
export function warnOfTellingColumns(table: Table, { tally, settings }: Job): void {
  const [dates] = table.usedAs('date');
  const hasCurrency = ['currency', 'base', 'quote'].some((role) => table.usedAs(role).length > 0);
  const note = table.titles.rows.find(
    ({ cells }) => cells.filter(Boolean).length < 3 && SAYS_ADJUSTED.test(folded(cells.join(' '))),
  );
  if (note && settings.as === 'closes')
    tally.warn(
      `Line ${note.line} says that the prices are adjusted. The ledger needs them as traded, and adjusts them itself.`,
    );
  for (const column of table.free) {
    const { meanings, content, sample } = column;
    const title = quoted(titleOf(column));
    const isUnexplained = meanings.length === 0;
    const line = dates && content === 'dates' && firstDisagreement(table, dates, column);
    const isRival =
      isUnexplained || meanings.some((meaning) => meaning !== 'time' && dates?.meanings.includes(meaning));
    if (dates && line && isRival)
      tally.warn(
        `The dates are those of ${quoted(titleOf(dates))}, but ${title} has others, first on line ${line}. Settle it with --columns date=NAME, or with --ignore.`,
      );
    if (
      settings.as === 'dividends' &&
      isUnexplained &&
      /special|exception|extra/.test(folded(column.heading)) &&
      sample.length > 0
    )
      tally.warn(
        `${title} is not read. If it marks special dividends, give --columns special=NAME, or specialAmount=NAME for amounts.`,
      );
    const currencies = [...new Set(content === 'text' ? sample.map(currencyOf) : [undefined])];
    const foreign = currencies.filter((currency) => currency !== 'EUR').map(String);
    if (IN_A_CURRENCY.includes(settings.as) && !hasCurrency && currencies.every(Boolean) && foreign.length > 0)
      tally.warn(
        `${title} holds currencies (${listed(foreign, 3)}), and is not read. If they are the figures', give --columns ${settings.as === 'fx' ? 'base=NAME or quote=NAME' : 'currency=NAME'}.`,
      );
  }
}
