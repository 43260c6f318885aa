import { Command } from 'nest-commander';
import { type Attribution, ATTRIBUTION_COLUMNS, type AttributionRow, Decimal, TERM_COLUMNS } from '#operations';
import { type Flag, knownAtLine, LedgerCommand, READING, reading, type ReadingFlags, show } from '../ledger-command';
import { warn } from '../terminal';
import { table } from '../views/table';

type Flags = ReadingFlags & { readonly from: string; readonly to: string; readonly terms?: boolean };
type Figure = 'price' | 'currency' | 'dividends' | 'corrections' | 'exDividend';

const ROUNDING =
  'Rounding for publication is what the two closes gained by being rounded, and these lines by having 4 decimals.';

function constituentLines({ rows }: Attribution): string[] {
  const shares = rows.filter(({ instrument }) => instrument !== null);
  const isUsed = (field: Figure): boolean => shares.some((row) => !new Decimal(row[field] ?? 0).isZero());
  const ifUsed = (field: Figure) => (row: AttributionRow) => (isUsed(field) ? row[field] : null);
  const [first, last] = [
    shares.map(({ firstDay }) => firstDay).sort()[0],
    shares
      .map(({ lastDay }) => lastDay)
      .sort()
      .at(-1),
  ];
  const columns = {
    instrument: (row: AttributionRow) => row.instrument,
    name: (row: AttributionRow) => row.name,
    price: ifUsed('price'),
    currency: ifUsed('currency'),
    dividends: ifUsed('dividends'),
    corrections: ifUsed('corrections'),
    points: (row: AttributionRow) => row.points,
    'went ex': ifUsed('exDividend'),
    from: ({ firstDay }: AttributionRow) => (firstDay === first ? null : firstDay),
    until: ({ lastDay }: AttributionRow) => (lastDay === last ? null : lastDay),
  };
  if (shares.length === 0) return [];
  const wentEx =
    '"Went ex" is the gross dividends that a price index does not take in. They are no part of the points.';
  return ['', ...table(columns, rows), ...(isUsed('exDividend') ? ['', wentEx] : [])];
}

function lines(attribution: Attribution, { terms: onlyTerms }: Flags): string[] {
  const { index, from, to, fromLevel, toLevel, change, provisional, terms } = attribution;
  return [
    `${index} went from ${fromLevel} on ${from} to ${toLevel} on ${to}${provisional ? ' (provisional)' : ''}: ${change} points.`,
    ...(terms.length > 0 ? ['', ...table({ term: (row) => row.label, points: (row) => row.points }, terms)] : []),
    ...(onlyTerms ? [] : constituentLines(attribution)),
    '',
    ...(terms.some(({ term }) => term === 'rounding') ? [ROUNDING] : []),
  ];
}

@Command({
  name: 'attribute',
  arguments: '<index>',
  description: 'why an index moved: its points by constituent, and by the terms of its formula',
})
export class AttributeCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--from <date>', 'the close to start from', 'required'],
    ['--to <date>', 'the close to end at', 'required'],
    ['--terms', 'only the split by the terms of the formula, which CSV otherwise leaves out'],
    ...READING,
  ];
  protected readonly examples = [
    'attribute CAPW --from 2024-05-31 --to 2024-06-28',
    'attribute CAPWA --from 2024-05-31 --to 2024-06-28 --terms --format csv',
  ];

  protected async execute([index = '']: string[], flags: Flags): Promise<void> {
    const answer = await reading(flags, (ledger) => ledger.attribute({ ...flags, index }));
    const text = (): string[] => [...lines(answer, flags), knownAtLine(answer, flags)];
    await (flags.terms
      ? show(flags, answer, { columns: TERM_COLUMNS, rows: answer.terms, text })
      : show(flags, answer, { columns: ATTRIBUTION_COLUMNS, rows: answer.rows, text }));
    warn(answer.notes);
  }
}
