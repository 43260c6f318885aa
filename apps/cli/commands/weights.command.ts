import { Command } from 'nest-commander';
import { WEIGHT_COLUMNS, type Weights } from '#operations';
import {
  AT,
  type Flag,
  knownAtLine,
  LedgerCommand,
  READING,
  reading,
  type ReadingFlags,
  show,
} from '../ledger-command';
import { grouped, percent, table } from '../views/table';

type Flags = ReadingFlags & { readonly at: string; readonly opening?: boolean };

function lines({ index, time, provisional, opening, marketValue, divisor, rows }: Weights): string[] {
  const unlessOne = (factor: string): string => (factor === '1' ? '' : factor);
  return [
    ...table(
      {
        instrument: (row) => row.instrument,
        name: (row) => row.name,
        shares: (row) => grouped(row.shares),
        'free float': (row) => unlessOne(row.freeFloat),
        capping: (row) => unlessOne(row.capping),
        price: (row) => grouped(row.price, 4),
        currency: (row) => (row.currency === 'EUR' ? '' : `${row.currency} at ${row.perEuro}`),
        weight: (row) => percent(row.weight),
        note: (row) => (row.carried ? 'carried' : ''),
      },
      rows,
    ),
    `${index} ${opening ? 'before the open of' : 'at'} ${time}${provisional ? ' (provisional)' : ''}: market value EUR ${grouped(marketValue, 2)}, divisor ${grouped(divisor, 6)}.`,
  ];
}

@Command({ name: 'weights', arguments: '<index>', description: 'the basket that made a close, or a level at a time' })
export class WeightsCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    AT,
    ['--opening', "the basket before that date's open; --at tomorrow gives the next one"],
    ...READING,
  ];
  protected readonly examples = ['weights CAPW --at 2024-06-28', 'weights CAPW --at tomorrow'];

  protected async execute([index = '']: string[], flags: Flags): Promise<void> {
    const weights = await reading(flags, (ledger) => ledger.weights({ ...flags, index }));
    await show(flags, weights, {
      columns: WEIGHT_COLUMNS,
      rows: weights.rows,
      text: () => [...lines(weights), knownAtLine(weights, flags)],
    });
  }
}
