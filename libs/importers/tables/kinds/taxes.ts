import { quoted } from '#events';
import { countryOf } from '../cells/countries';
import { isNumber, isZero, sizeOf } from '../cells/numbers';
import type { Row } from '../grids/grid';
import type { KindReader } from '../job';
import type { Column } from '../layout/column';
import { RowFault, textIn, titleOf } from '../table';
import { Values } from '../values';
import { isBelowTheList } from './list-rows';
import { datingOf } from './time-columns';

/** Withholding tax on dividends: a country, the day from which its rate holds, and the rate in percent. */
export const readTaxes: KindReader = async (table, job) => {
  const { tally } = job;
  const isOfCountries = ({ sample }: Column): boolean => sample.filter(countryOf).length > sample.length / 2;
  const assigned = table.assigned('country') ?? table.assigned('taxCountry');
  const headed = table.headed(['country', 'location', 'name', 'ticker']);
  const found = assigned ? [assigned] : headed.length > 0 ? headed : table.free.filter(isOfCountries).slice(0, 1);
  const countries = found.map((column) => table.use('country', column));
  if (countries.length === 0) throw table.lacks('country');
  const dating = datingOf(table, job, { meanings: ['from', 'effective', 'date'], titles: ['effective', 'asOf'] });

  const hasFigures = ({ sample }: Column): boolean => sample.some(isNumber);
  const [other, ...rivals] = table.free.filter((column) => hasFigures(column) && column.meanings.length === 0);
  const named = table.column('value', ['tax', 'rate', 'value'], hasFigures);
  if (named === undefined && other && rivals.length > 0) throw table.undecided('percent', [other, ...rivals]);
  const rates = table.use('percent', named ?? other);
  if (rates === undefined) throw table.lacks('percent');
  const areFractions = rates.sample.every((text) => !text.includes('%') && !(sizeOf(text) >= 1));
  const example = rates.sample.find((text) => isNumber(text) && !isZero(text));
  if (areFractions && example)
    throw table.refusal(
      `The rates under ${quoted(titleOf(rates))} are all below 1, so ${quoted(example)} may be a fraction or a percentage.`,
      'Write each with its sign, as 25%.',
    );
  const values = await Values.of(table, job, { dates: [dating.column], numbers: [rates], isSmall: true });

  const read = (row: Row): void => {
    const texts = countries.flatMap((column) => textIn(row, column) ?? []);
    // Footnote marks follow a country's name in many published lists.
    const [country, second] = new Set(
      texts.flatMap((text) => countryOf(text.replace(/\s*(\(\d\)|[*†¹²³]+)$/, '')) ?? []),
    );
    if (country === undefined && isBelowTheList(row)) return tally.skip('a remark', row.line);
    if (country === undefined)
      throw new RowFault(countries[0], `${quoted(texts[0] ?? '')} is not a country.`, 'Write two letters, such as FR.');
    if (second)
      throw new RowFault(countries[0], `The row names both ${country} and ${second}.`, 'Correct one of them.');
    const percent = values.amount(row, rates)?.value;
    if (percent === undefined) return tally.skip('no rate', row.line, 'Write 0 where no tax is withheld.');
    const from = dating.when(row, values)?.day;
    if (from === undefined) throw new RowFault(dating.column, 'The date is missing.', 'Write it on every row.');
    job.daily.take(row.line, rates, country, from, percent, { type: 'WithholdingTaxSet', country, from, percent });
  };
  return { values, read };
};
