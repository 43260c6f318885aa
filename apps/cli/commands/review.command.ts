import { Command } from 'nest-commander';
import { REVIEW_COLUMNS, type ReviewReport } from '#operations';
import { type Flag, knownAtLine, LedgerCommand, READING, reading, type ReadingFlags, show } from '../ledger-command';
import { grouped, oneLine, percent, table } from '../views/table';

type Flags = ReadingFlags & { readonly month?: string; readonly proForma?: boolean };

function lines(report: ReviewReport): string[] {
  const {
    index,
    month,
    status,
    lookBackDate,
    weightingDate,
    afterCloseOf,
    marketValue,
    turnoverPercent,
    overridden,
    rows,
  } = report;
  const notes = rows.flatMap(({ instrument, lookBack }) => [
    ...(lookBack && lookBack.basis !== 'look-back date'
      ? [`${instrument}: measured from its ${lookBack.basis}, on ${lookBack.day}`]
      : []),
    ...(lookBack?.actions ?? []).map(
      ({ what, exDate, factor, event }) => `${instrument}: × ${factor} for ${what}, ex ${exDate} (#${event})`,
    ),
  ]);
  return [
    `${index} review of ${month}, ${status}: in effect after the close of ${afterCloseOf}`,
    ...(report.pricesOf
      ? [`Not announced: the prices of ${report.pricesOf} stand in for those of ${weightingDate}.`]
      : []),
    `Performance from ${lookBackDate} to ${weightingDate}. Market value EUR ${grouped(marketValue, 2)}. Turnover ${grouped(turnoverPercent, 2)}%.`,
    ...report.choices.map((choice) => `Choice: ${choice}`),
    ...(overridden ? [`The Compiler set the share counts: ${oneLine(overridden)}`] : []),
    '',
    ...table(
      {
        rank: (row) => row.rank,
        instrument: (row) => row.instrument,
        'look-back': (row) => grouped(row.lookBack?.price, 4),
        adjusted: (row) => (row.lookBack?.actions.length ? grouped(row.lookBack.adjustedPrice, 4) : ''),
        close: (row) => grouped(row.close, 4),
        performance: (row) => row.performancePercent && `${grouped(row.performancePercent, 2)}%`,
        tier: (row) => grouped(row.tier, 2),
        'old shares': (row) => grouped(row.oldShares),
        'new shares': (row) => grouped(row.newShares),
        'old weight': (row) => percent(row.oldWeight),
        'new weight': (row) => percent(row.newWeight),
      },
      rows,
    ),
    ...(notes.length > 0 ? ['', 'Look-back prices', ...notes.map((note) => `  ${note}`)] : []),
  ];
}

@Command({
  name: 'review',
  arguments: '<index>',
  description: "a month's performance review: ranking, look-back prices, shares and turnover",
})
export class ReviewCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--month <YYYY-MM>', 'which review (default: the latest announced)'],
    ['--pro-forma', 'the next review, on the latest prices'],
    ...READING,
  ];
  protected readonly examples = ['review CAPW --month 2024-06', 'review CAPW --pro-forma'];

  protected async execute([index = '']: string[], flags: Flags): Promise<void> {
    const report = await reading(flags, (ledger) => ledger.review({ ...flags, index }));
    await show(flags, report, {
      columns: REVIEW_COLUMNS,
      rows: report.rows,
      text: () => [...lines(report), knownAtLine(report, flags)],
    });
  }
}
