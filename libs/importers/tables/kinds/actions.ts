import { quoted } from '#events';
import { dictionary } from '../cells/text';
import type { Row } from '../grids/grid';
import type { KindReader } from '../job';
import type { Column } from '../layout/column';
import { namingColumns, subjectOf } from '../subjects/finding';
import { RowFault, textIn } from '../table';
import { Values } from '../values';
import { AdjustmentWatch, splitIn } from './splits';
import { dateColumn, isBelowTheList, whenOf } from './time-columns';

const actionNamed = dictionary({
  SharesSplit:
    'split stocksplit reversesplit sharessplit division fractionnement regroupement splitsing aandelensplitsing',
  BonusIssued: 'bonus bonusissue bonusissued attributiongratuite actionsgratuites bonusaandelen',
  RightsIssued: 'rights rightsissue rightsissued droits dps augmentationdecapital claimemissie',
  CompanySpunOff: 'spinoff companyspunoff demerger scission afsplitsing',
  CompaniesMerged: 'merger companiesmerged fusion fusie',
  ConstituentRemoved: 'removal constituentremoved delisting radiation retrait verwijdering',
});
const answerNamed = dictionary({ yes: 'true yes y 1 oui vrai ja waar', no: 'false no n 0 non faux nee onwaar' });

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
  const answer = text && answerNamed(text);
  if (text === undefined || answer) return answer ? answer === 'yes' : undefined;
  throw new RowFault(column, `${quoted(text)} is neither yes nor no.`, 'Write yes or no.');
}

/** A list of corporate actions whose columns are the facts' fields, or a vendor's column of splits. */
export const readActions: KindReader = async (table, job) => {
  const { tally, instruments } = job;
  const actions = table.column('action', ['action', 'type'], ({ sample }) => sample.some(actionNamed));
  const ratios = table.column('ratio', ['split']);
  if (actions === undefined && ratios === undefined) throw table.lacks('action');
  const lastDays = table.column('afterCloseOf', ['afterCloseOf']);
  const hasDates = !lastDays || job.settings.assigned.has('date') || table.headed(['exDate', 'date']).length > 0;
  const dates = hasDates ? dateColumn(table, job, ['exDate', 'date', 'time']) : undefined;
  const [closes] = actions ? [] : table.headed(['close', 'last', 'price']);
  const columnsOf = <T extends (typeof NUMBERS | typeof COMPANIES | typeof ANSWERS)[number]>(
    fields: readonly T[],
  ): [T, Column | undefined][] => (actions ? fields.map((field) => [field, table.column(field, [field])]) : []);
  const [numbers, companies, answers] = [columnsOf(NUMBERS), columnsOf(COMPANIES), columnsOf(ANSWERS)];
  const reasons = table.column('reason', ['reason']);
  const instrumentOf = await subjectOf(table, job, instruments, namingColumns(table, instruments), ratios);
  const values = await Values.of(table, job, {
    dates: [dates, lastDays],
    numbers: [ratios, closes, ...numbers.map(([, column]) => column)],
  });
  const watch = new AdjustmentWatch();

  const readSplitColumn = (row: Row): void => {
    const when = whenOf(row, dates, values, job);
    if (when === undefined) return tally.skip('no date', row.line);
    const [split, instrument, exDate] = [splitIn(row, ratios, values), instrumentOf(row), values.day(when)];
    if (instrument === undefined) return;
    const price = values.amount(row, closes)?.value;
    if (price !== undefined) watch.see(instrument, { day: exDate, price, split });
    if (split === undefined) return tally.skip('no split', row.line);
    tally.assume('a ratio is new shares for old: 2 and 2:1 both double the shares.');
    tally.take(row.line, { type: 'SharesSplit', instrument, exDate, ...split }, exDate);
  };

  const readAction = (row: Row): void => {
    const type = actionNamed(textIn(row, actions) ?? '');
    if (type === undefined && isBelowTheList(row)) return tally.skip('a total or a remark', row.line);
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
        ? whenOf(row, dates, values, job)
        : (values.when(row, lastDays) ?? (isPlain ? whenOf(row, dates, values, job) : undefined));
    if (when === undefined)
      throw new RowFault(
        field === 'exDate' ? dates : lastDays,
        `Its ${field} is missing.`,
        `Write the date under ${field}.`,
      );
    const instrument = instrumentOf(row);
    const others = companies
      .map(([name, column]) => [name, textIn(row, column)] as const)
      .filter(([, text]) => text)
      .map(([name, text = '']) => [name, instruments.admit(text, row.line)]);
    if (instrument === undefined || others.some(([, other]) => other === undefined)) return;
    const terms = [
      ...numbers.map(([name, column]) => [name, values.amount(row, column)?.value]),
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
    const stated = Object.fromEntries(terms.filter(([, term]) => term !== undefined)) as object;
    tally.take(row.line, { type, instrument, [field]: when.day, ...splitIn(row, ratios, values), ...stated }, when.day);
  };
  return { values, read: actions ? readAction : readSplitColumn, end: () => watch.warn(tally) };
};
