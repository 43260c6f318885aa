import { compareText, type FactOf, plainDecimal, quoted } from '#events';
import { Decimal } from '#methodology';
import { currencyOf, isZero } from '../cells/numbers';
import { dictionary, folded } from '../cells/text';
import type { Row } from '../grids/grid';
import type { Job, KindReader } from '../job';
import { holdsNumbers } from '../layout/column';
import { RowFault, textIn, titleOf } from '../table';
import { type Figure, SeriesTable } from './series';

type Dividend = FactOf<'DividendAnnounced'>;

interface Entry {
  readonly line: number;
  /** The file's own word for the dividend, such as interim or final. */
  readonly sort: string;
  readonly key: string | undefined;
  readonly fields: Omit<Dividend, 'type' | 'dividend'>;
}

const SPECIAL = /special|speciaal|exception|extra|bijzonder|buitengewoon|super/;
const ORDINARY =
  /ordina|regul|normal|gewoon|interim|final|solde|acompte|slot|annu|quarter|trimest|kwartaal|semi|semest|half|month|jaar|cash|numeraire|contant|^divid\w+$|^[qh][1-4]$/;

const statusNamed = dictionary<Dividend['status']>({
  forecast: 'forecast estimate estimated expected proposed prevision prevu estime propose verwacht voorgesteld',
  confirmed: 'confirmed declared approved paid confirme vote verse paye bevestigd betaald vastgesteld',
  cancelled: 'cancelled canceled annule geannuleerd geschrapt',
});

/**
 * A dividend's key comes from its instrument, ex-date and nature, so that a later download finds it again.
 * Where those are shared, the largest keeps the plain key, whatever the order of the rows.
 */
function takeAll(entries: readonly Entry[], { tally }: Job): void {
  const groups = new Map<string, Entry[]>();
  const keyOf = ({ key, fields }: Entry): string =>
    key ?? `${fields.instrument.slice(0, 90)}-${fields.exDate}${fields.nature === 'special' ? '-special' : ''}`;
  const groupOf = (entry: Entry): string => [keyOf(entry), entry.fields.status].join('\n');
  const contentOf = ({ sort, fields }: Entry): string =>
    JSON.stringify([sort, { ...fields, amount: plainDecimal(fields.amount) }]);
  const distinct = entries.filter((entry) => {
    const group = groups.get(groupOf(entry)) ?? [];
    if (group.some((other) => contentOf(other) === contentOf(entry)))
      return tally.skip('it repeats an earlier row', entry.line);
    return groups.set(groupOf(entry), [...group, entry]);
  });
  for (const entry of distinct) {
    const { instrument, exDate, announcedOn } = entry.fields;
    // Of one sort and announced on another day, it is the same dividend revised.
    const isApart = (other: Entry): boolean => other.sort !== entry.sort || other.fields.announcedOn === announcedOn;
    const rivals = entry.key ? [entry] : (groups.get(groupOf(entry)) ?? []).filter(isApart);
    const rank = rivals
      .sort((a, b) => new Decimal(b.fields.amount).cmp(a.fields.amount) || compareText(a.sort, b.sort))
      .indexOf(entry);
    if (rank > 0)
      tally.warn(
        `${instrument} has more than one dividend going ex on ${exDate} (line ${entry.line}). All of them count.`,
      );
    const dividend = rank > 0 ? `${keyOf(entry)}-${rank + 1}` : keyOf(entry);
    tally.take(entry.line, { type: 'DividendAnnounced', dividend, ...entry.fields }, exDate);
  }
}

export const readDividends: KindReader = async (table, job) => {
  const { tally, settings } = job;
  const announcements = table.column('announcedOn', ['announced']);
  const sorts = table.column('nature', ['type'], ({ content }) => content === 'text');
  const statuses = table.column('status', ['status']);
  const keys = table.column(
    'dividend',
    ['key'],
    ({ sample }) =>
      sample.length > 0 && sample.every((text) => /\p{L}.*\d|^\p{L}/u.test(text) && !/^[A-Z]{3} ?[\d.,]+$/.test(text)),
  );
  const euros = table.column('euroAmount', ['euroAmount'], holdsNumbers);
  const hasExDates = table.headed(['exDate']).length > 0 || settings.assigned.has('date');
  // A table of prices has no dividends under a heading such as Value.
  const hasPrices = table.headed(['close', 'last', 'price']).length > 0;
  if (hasPrices && table.headed(['gross', 'amount']).length === 0 && !settings.assigned.has('value'))
    throw table.lacks('amount');
  const series = await SeriesTable.of(table, job, {
    figure: 'amount',
    meanings: ['gross', 'amount', 'value'],
    dateMeanings: ['exDate', 'date', 'time'],
    naming: job.instruments,
    survey: { dates: [announcements], numbers: [euros], isSmall: true },
  });
  if (!hasExDates) tally.assume('the dates are ex-dates.');

  const natureOf = (row: Row): Dividend['nature'] => {
    const text = textIn(row, sorts);
    if (text === undefined) tally.assume('a dividend is ordinary unless its row says special.');
    else if (SPECIAL.test(folded(text))) return 'special';
    else if (!ORDINARY.test(folded(text)))
      throw new RowFault(sorts, `${quoted(text)} is not a kind of cash dividend.`, 'Write ordinary or special.');
    return 'ordinary';
  };
  const statusOf = (row: Row): Dividend['status'] => {
    const text = textIn(row, statuses);
    if (text === undefined) tally.assume('a dividend without a status is confirmed.');
    const status = text === undefined ? 'confirmed' : statusNamed(text);
    if (status !== undefined) return status;
    throw new RowFault(statuses, `${quoted(text)} is not a status.`, 'Write forecast, confirmed or cancelled.');
  };
  const currencyIn = ({ currency, column, subject }: Figure): string => {
    const headed = titleOf(column)
      .match(/\b[A-Z]{3}\b|[€$£]/g)
      ?.map(currencyOf)
      .find(Boolean);
    const stated = currency ?? (column.meanings.length > 0 ? headed : undefined) ?? settings.currency;
    if (stated === undefined)
      tally.assume("an amount without a currency is in its instrument's, or else in EUR (else give --currency).");
    return stated ?? job.instruments.currencyOf(subject) ?? 'EUR';
  };

  const entries: Entry[] = [];
  const take = (row: Row, figure: Figure): void => {
    const { amount, column } = figure;
    if (amount.percent || amount.value[0] === '-')
      throw new RowFault(
        column,
        `${quoted(row.cells[column.place])} is not an amount a share.`,
        'Correct it, or name the right column with --columns.',
      );
    const exDate = series.values.day(figure.when);
    const announced = series.values.when(row, announcements);
    if (announced === undefined) tally.assume('a dividend without an announcement date was announced on its ex-date.');
    const euroAmount = series.values.amount(row, euros)?.value;
    const fields = {
      instrument: figure.subject,
      announcedOn: announced ? series.values.day(announced) : exDate,
      exDate,
      amount: amount.value,
      currency: currencyIn(figure),
      ...(euroAmount !== undefined && { euroAmount }),
      nature: natureOf(row),
      status: statusOf(row),
    };
    entries.push({ line: row.line, sort: folded(textIn(row, sorts) ?? ''), key: textIn(row, keys), fields });
  };
  return {
    values: series.values,
    read: (row) =>
      series.read(row, take, ({ value }) => (isZero(value) && !textIn(row, statuses) ? 'no dividend' : undefined)),
    end: () => takeAll(entries, job),
  };
};
