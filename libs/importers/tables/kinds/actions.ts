import { quoted } from '#events';
import { Decimal } from '#methodology';
import { answerOf, dictionary } from '../cells/text';
import type { Row } from '../grids/grid';
import type { KindReader } from '../job';
import type { Column } from '../layout/column';
import { currencyIn, holdsCurrencies } from '../subjects/description';
import { namingColumns, subjectOf } from '../subjects/finding';
import { RowFault, textIn } from '../table';
import { Values } from '../values';
import { inListedCurrency } from './figures';
import { isBelowTheList } from './list-rows';
import { AdjustmentWatch, directionIn, isReverse, type Split, splitIn } from './splits';
import { datingOf } from './time-columns';

const actionNamed = dictionary({
  SharesSplit: `split stocksplit sharesplit sharessplit forwardsplit forwardstocksplit subdivision division fractionnement splitsing
    aandelensplitsing reversesplit reversestocksplit reversesharesplit consolidation shareconsolidation regroupement
    regroupementdactions omgekeerdesplitsing samenvoeging`,
  BonusIssued: 'bonus bonusissue bonusissued attributiongratuite actionsgratuites bonusaandelen',
  RightsIssued: 'rights rightsissue rightsissued droits dps augmentationdecapital claimemissie',
  CompanySpunOff: 'spinoff companyspunoff demerger scission afsplitsing',
  CompaniesMerged: 'merger companiesmerged fusion fusie',
  ConstituentRemoved: 'removal constituentremoved delisting radiation retrait verwijdering',
});
const isWithdrawn = dictionary({ yes: 'cancelled canceled withdrawn annule annulee geannuleerd ingetrokken' });

const NUMBERS = [
  'before',
  'after',
  'held',
  'granted',
  'offered',
  'subscriptionPrice',
  'value',
  'childPrice',
  'price',
] as const;
const COMPANIES = ['child', 'acquirer'] as const;
const ANSWERS = ['childStays', 'restartPerformance'] as const;

function answerIn(row: Row, column: Column | undefined): boolean | undefined {
  const text = textIn(row, column);
  const answer = text && answerOf(text);
  if (text === undefined || answer) return answer ? answer === 'yes' : undefined;
  throw new RowFault(column, `${quoted(text)} is neither yes nor no.`, 'Write yes or no.');
}

/** A list of corporate actions whose columns are the facts' fields, or a vendor's column of splits. */
export const readActions: KindReader = async (table, job) => {
  const { tally, instruments } = job;
  const actions = table.column('action', ['action', 'type'], ({ sample }) => sample.some(actionNamed));
  const ratios = table.column('ratio', ['split']);
  const hasSide = (side: 'before' | 'after'): boolean => (table.keptFor(side) ?? table.headed([side])[0]) !== undefined;
  /** Either each row names its action, or all are splits with their two sides. */
  const hasTerms = actions !== undefined || (hasSide('before') && hasSide('after'));
  if (!hasTerms && ratios === undefined) throw table.lacks('action');
  const lastDays = table.column('afterCloseOf', ['afterCloseOf']);
  const hasDates =
    !lastDays || job.settings.assigned.has('date') || table.headed(['exDate', 'effective', 'date']).length > 0;
  const dating = hasDates ? datingOf(table, job, { meanings: ['exDate', 'effective', 'date', 'time'] }) : undefined;
  const dates = dating?.column;
  const [closes] = hasTerms ? [] : table.headed(['close', 'last', 'price']);
  const columnsOf = <T extends (typeof NUMBERS | typeof COMPANIES | typeof ANSWERS)[number]>(
    fields: readonly T[],
  ): [T, Column | undefined][] => (hasTerms ? fields.map((field) => [field, table.column(field, [field])]) : []);
  const [numbers, companies, answers] = [columnsOf(NUMBERS), columnsOf(COMPANIES), columnsOf(ANSWERS)];
  const reasons = table.column('reason', ['reason']);
  const statuses = table.column('status', ['status']);
  const currencies = table.column('currency', ['currency'], holdsCurrencies);
  const names = namingColumns(table, instruments);
  const instrumentOf = await subjectOf(table, job, instruments, names, ratios);
  // Any words about the action may say which way a split goes. A company's name does not.
  const wordy = [
    actions,
    reasons,
    ...table.free.filter(({ content, meanings }) => content === 'text' && !meanings.includes('sector')),
  ];
  const values = await Values.of(table, job, {
    dates: [dates, lastDays],
    numbers: [ratios, closes, ...numbers.map(([, column]) => column)],
  });
  const watch = new AdjustmentWatch();

  /** Reverse splits are written 1:10 as often as 10:1, so the row's words decide which side is which. */
  const splitOf = (row: Row, terms: Partial<Split> = {}): Partial<Split> | undefined => {
    const words = wordy.filter((column) => directionIn([textIn(row, column) ?? '']));
    const direction = directionIn(words.map((column) => textIn(row, column) ?? ''));
    words.filter((column) => column && table.free.includes(column)).forEach((column) => table.use('direction', column));
    const isAgainst = (split: Split): boolean =>
      direction !== undefined && (direction === 'reverse') !== isReverse(split);
    const written = splitIn(row, ratios, values);
    const split = written && isAgainst(written) ? { before: written.after, after: written.before } : written;
    const { before, after } = terms;
    if (before !== undefined && after !== undefined) {
      const said = `before is ${before} and after is ${after}`;
      if (isAgainst({ before, after }))
        throw new RowFault(
          undefined,
          `It is called a ${direction} split, but ${said}.`,
          'Write the shares held before and after.',
        );
      if (split && !new Decimal(before).times(split.after).eq(new Decimal(after).times(split.before)))
        throw new RowFault(
          ratios,
          `The ratio is ${split.after} for ${split.before}, but ${said}.`,
          'Correct one of them.',
        );
      return terms;
    }
    if (split && split !== written)
      tally.assume(
        `the ratio of a ${direction} split is read so that the shares become ${direction === 'reverse' ? 'fewer' : 'more'}.`,
      );
    else if (split && !direction && actions && isReverse(split) && /[:/]/.test(textIn(row, ratios) ?? ''))
      tally.warn(
        `Line ${row.line} turns ${split.before} shares into ${split.after}, as a ratio is new shares for old. Write "reverse split" or "forward split" to settle it.`,
      );
    else if (split) tally.assume('a ratio is new shares for old: 2 and 2:1 both double the shares.');
    return split;
  };

  const readSplitColumn = (row: Row): void => {
    const when = dating?.when(row, values);
    if (when === undefined) {
      const isMissed = !isBelowTheList(row) && /[1-9]/.test(textIn(row, ratios) ?? '');
      return tally.skip('no date', row.line, isMissed ? 'Write the date, and import the file again.' : undefined);
    }
    instruments.turnTo(when.day);
    const [split, instrument, exDate] = [splitOf(row) as Split | undefined, instrumentOf(row), values.day(when)];
    if (instrument === undefined) return;
    const price = values.amount(row, closes)?.value;
    if (price !== undefined) watch.see(instrument, { day: exDate, price, split });
    if (split === undefined)
      return tally.skip('no split', row.line, /split/i.test(row.cells.join()) ? 'Write its ratio.' : undefined);
    tally.take(row.line, { type: 'SharesSplit', instrument, exDate, ...split }, exDate);
  };

  const readAction = (row: Row): void => {
    const type = actions ? actionNamed(textIn(row, actions) ?? '') : isBelowTheList(row) ? undefined : 'SharesSplit';
    if (type === undefined && isBelowTheList(row)) return tally.skip('a total or a remark', row.line);
    if (
      type === undefined &&
      /divid/i.test(textIn(row, actions) ?? '') &&
      !/stock|scrip|action/i.test(textIn(row, actions) ?? '')
    )
      return tally.skip('it is a dividend', row.line, 'Import dividends --as dividends.');
    if (type === undefined)
      throw new RowFault(
        actions,
        `${quoted(textIn(row, actions) ?? '')} is not a corporate action.`,
        'Write split, bonus, rights, spin-off, merger or removal.',
      );
    const field = type === 'CompaniesMerged' || type === 'ConstituentRemoved' ? 'afterCloseOf' : 'exDate';
    // A column that says only Date serves both fields.
    const isPlain = !dates?.meanings.includes('exDate');
    const when =
      field === 'exDate'
        ? dating?.when(row, values)
        : (values.when(row, lastDays) ?? (isPlain ? dating?.when(row, values) : undefined));
    if (when === undefined)
      throw new RowFault(
        field === 'exDate' ? dates : lastDays,
        `Its ${field} is missing.`,
        `Write the date under ${field}.`,
      );
    instruments.turnTo(when.day);
    const instrument = instrumentOf(row);
    const others = companies
      .map(([name, column]) => [name, textIn(row, column)] as const)
      .filter(([, text]) => text)
      .map(([name, text = '']) => [name, instruments.admit(text, row.line)]);
    if (instrument === undefined || others.some(([, other]) => other === undefined)) return;
    const figureIn = (name: string, column: Column | undefined): string | undefined => {
      const amount = values.amount(row, column);
      if (amount === undefined || !/price|value/i.test(name)) return amount?.value;
      const owner = name === 'childPrice' ? others.find(([field]) => field === 'child')?.[1] : instrument;
      return inListedCurrency(
        job,
        owner ?? instrument,
        amount.value,
        amount.currency ?? currencyIn(row, currencies),
        column,
      );
    };
    const terms = [
      ...numbers.map(([name, column]) => [name, figureIn(name, column)]),
      ...others,
      ...answers.map(([name, column]) => [name, answerIn(row, column)]),
      [type === 'ConstituentRemoved' ? 'reason' : 'note', textIn(row, reasons)],
    ];
    if (type !== 'SharesSplit' && textIn(row, ratios))
      throw new RowFault(
        ratios,
        'Only for a split does a ratio say which side is which.',
        'Write the terms under held, and granted or offered.',
      );
    const stated = Object.fromEntries(terms.filter(([, term]) => term !== undefined)) as Partial<Split>;
    const split = type === 'SharesSplit' ? splitOf(row, stated) : undefined;
    tally.take(row.line, { type, instrument, [field]: when.day, ...split, ...stated }, when.day);
  };
  const read = (row: Row): void => {
    if (isWithdrawn(textIn(row, statuses) ?? '')) return tally.skip('it is cancelled', row.line);
    return hasTerms ? readAction(row) : readSplitColumn(row);
  };
  return { values, read, end: () => watch.warn(tally) };
};
