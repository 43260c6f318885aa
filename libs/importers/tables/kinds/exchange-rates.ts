import { plainDecimal, quoted } from '#events';
import { Decimal } from '#methodology';
import { currencyInHeading, currencyOf } from '../cells/currencies';
import { shifted, sizeOf } from '../cells/numbers';
import type { Row } from '../grids/grid';
import type { Job, KindReader } from '../job';
import type { Column } from '../layout/column';
import { type CurrencyNaming, currencyNaming, pairCalled } from '../subjects/currencies';
import { currencyIn, holdsCurrencies } from '../subjects/description';
import type { SubjectOf } from '../subjects/finding';
import { RowFault, type Table, titleOf } from '../table';
import { CLOSES, dayOf, positive, refuseIntraday, zeroIsNone } from './figures';
import { type Figure, SeriesTable } from './series';

/** A reciprocal seldom ends. This many digits put its rounding far below a cent of any level. */
const RECIPROCAL_DIGITS = 20;

interface Sides {
  readonly bases: Column | undefined;
  readonly quotes: Column | undefined;
}

/** Beside a column of bases, one headed Currency holds the quotes, and the other way round. */
function sidesOf(table: Table): Sides {
  const bases = table.column('base', ['base'], holdsCurrencies);
  const quotes = table.column('quote', ['quote'], holdsCurrencies);
  const areCodes = ({ sample }: Column): boolean => sample.length > 0 && sample.every(currencyOf);
  const [other] = bases || quotes ? table.headed(['currency', 'ticker'], areCodes) : [];
  return { bases: bases ?? table.use('base', quotes && other), quotes: quotes ?? table.use('quote', bases && other) };
}

/** The currency that all the figures are against: that of a column of bases, of a title, or of a column of ones. */
function commonBase(table: Table, { bases, quotes }: Sides): string | undefined {
  if (quotes) return undefined;
  if (bases) return currencyOf(bases.sample[0] ?? '');
  const coded = table.free.filter(
    ({ heading, content }) => content === 'numbers' && pairCalled(heading)?.quote === heading.toUpperCase(),
  );
  const isOne = ({ sample }: Column): boolean => sample.every((text) => sizeOf(text) === 1);
  const base = table.titles.base() ?? coded.find(isOne)?.heading.toUpperCase();
  const euros = coded.find(({ heading }) => heading.toUpperCase() === 'EUR');
  if (base === undefined && euros && coded.length > 1)
    throw table.refusal(
      `${quoted(titleOf(euros))} is not 1, so the figures are against another currency than the euro.`,
      'Download them against the euro, or put a title such as "Base currency: USD" above them.',
    );
  coded
    .filter(({ heading }) => heading.toUpperCase() === base)
    .forEach((column) => table.ignore(column, 'it is the base'));
  return base;
}

function pairOfRow({ bases, quotes }: Sides, naming: CurrencyNaming, { tally }: Job): SubjectOf {
  return (row) => {
    const [base, quote] = [bases ? currencyIn(row, bases) : (naming.given ?? 'EUR'), currencyIn(row, quotes)];
    if (base === undefined || quote === undefined)
      throw new RowFault(base ? quotes : bases, 'The currency is missing.', 'Fill it in.');
    if (naming.given && bases && ![base, quote].includes(naming.given)) return tally.skip('another currency', row.line);
    if (naming.given && !bases && quote !== 'EUR')
      return quote === naming.given ? `EUR/${quote}` : tally.skip('another currency', row.line);
    return naming.admitPair({ base, quote }, `${base}/${quote}`, row.line);
  };
}

/** Under a column of currencies, the figures' own heading may say what they are in, as `EUR per unit` does. */
function asHeaded({ subject, column }: Figure, { tally }: Job): string[] {
  const [pair, heading] = [subject.split('/'), column.heading];
  const stated = currencyInHeading(heading);
  if (stated === undefined || pair[0] !== 'EUR' || pairCalled(heading)?.base || stated === pair[1]) return pair;
  if (stated !== 'EUR')
    throw new RowFault(
      column,
      `The figure of ${pair[1]} is in ${stated}, not against the euro.`,
      'Download the rates against the euro.',
    );
  if (/\b(EUR|euros?) (per|pour|par)\b|\b(in|en) (EUR|euros?)\b/i.test(heading)) return pair.toReversed();
  if (
    !pairCalled(heading) &&
    !/(per|pour|par|against|contre|vs\.?|\/)[ _]?(1 |one |the )?(EUR|€)|dollar|sterling|franc|yen/i.test(heading)
  )
    tally.warn(`${quoted(heading)} is taken as units for one euro. If it holds euros, head it "EUR per unit".`);
  return pair;
}

export const readExchangeRates: KindReader = async (table, job) => {
  const { tally } = job;
  const sides = sidesOf(table);
  const { bases, quotes } = sides;
  const against = commonBase(table, sides);
  const naming = currencyNaming(job, against);
  const areUnits = ({ sample }: Column): boolean =>
    sample.length > 0 && sample.every((text) => /^10{0,4}(\.0+)?$/.test(text));
  const units = table.column('units', ['units'], areUnits);
  const series = await SeriesTable.of(table, job, {
    figure: 'perEuro',
    meanings: ['perEuro', 'rate', ...CLOSES, 'mid'],
    naming,
    survey: { numbers: [units] },
    ...(quotes && { rowSubject: pairOfRow(sides, naming, job), rowNames: [quotes, ...(bases ? [bases] : [])] }),
  });
  const { fxSource } = job.settings;
  if (fxSource !== undefined && fxSource !== 'live') await refuseIntraday(table, series, 'Give --fx-source live.');
  const source = fxSource ?? ((await series.isIntraday(table)) ? 'live' : 'ecb');
  if (fxSource === undefined) tally.assume(`the rates are from the source "${source}" (else give --fx-source).`);

  const pairs = new Map<string, string[]>();
  const pairOf = (figure: Figure): string[] => {
    const pair = pairs.get(figure.subject) ?? ((bases ?? quotes) ? figure.subject.split('/') : asHeaded(figure, job));
    pairs.set(figure.subject, pair);
    return pair;
  };
  /** The figure is so many of the quote for `units` of the base. */
  const rateOf = (row: Row, figure: Figure): { currency: string; perEuro: string } => {
    if (bases && !quotes && currencyIn(row, bases) !== against)
      throw new RowFault(bases, `The base is not ${against}, as it is in the first row.`, 'Add a column headed quote.');
    const [base = '', quote = ''] = pairOf(figure);
    const [value, count = '1'] = [positive(figure), series.values.amount(row, units)?.value];
    const foreign = base === 'EUR' ? quote : base;
    if (units && base === 'EUR' && plainDecimal(count) !== '1' && !bases)
      throw new RowFault(
        units,
        `The rate is for ${count} units, so it is not one for a euro.`,
        'Add columns headed base and quote.',
      );
    if (base !== 'EUR')
      tally.assume(`the figures of ${base} are euros for ${base}, and are inverted to ${RECIPROCAL_DIGITS} digits.`);
    else if (!bases) tally.assume('the figures are units for one euro.');
    const [over, under] = base === 'EUR' ? [value, count] : [count, value];
    const rate = under === '1' ? over : new Decimal(over).div(under).toSignificantDigits(RECIPROCAL_DIGITS).toFixed();
    return foreign === 'GBX' ? { currency: 'GBP', perEuro: shifted(rate, -2) } : { currency: foreign, perEuro: rate };
  };
  const take = (row: Row, figure: Figure): void => {
    const [type, { currency, perEuro }] = ['FxRateObserved', rateOf(row, figure)];
    if (source === 'live') {
      const at = series.values.instant(figure.when, figure.dates);
      return tally.take(row.line, { type, currency, source, at, perEuro }, at);
    }
    const date = dayOf(figure, series, job);
    job.daily.take(row.line, figure.column, currency, date, perEuro, { type, currency, source, date, perEuro });
  };
  return { values: series.values, read: (row) => series.read(row, take, zeroIsNone) };
};
