import { Command } from 'nest-commander';
import { type HistoryQuery, LEVEL_COLUMNS } from '#operations';
import {
  type Flag,
  knownAtLine,
  LedgerCommand,
  PERIOD,
  READING,
  reading,
  type ReadingFlags,
  show,
} from '../ledger-command';
import { warn } from '../terminal';
import { levelTable } from '../views/levels';

type Flags = ReadingFlags & Omit<HistoryQuery, 'indices'>;

@Command({
  name: 'history',
  arguments: '<index...>',
  description: 'the closes of one index or more, or their 15 s levels',
})
export class HistoryCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ...PERIOD,
    ['--intraday', 'the 15 s levels; without a period, those of the last day'],
    ...READING,
  ];
  protected readonly examples = [
    'history CAPW CAPWG --from 2024-06-01 --format csv',
    'history CAEXT --intraday --from 2024-06-28 --to 2024-06-28',
  ];

  protected async execute(indices: string[], flags: Flags): Promise<void> {
    const history = await reading(flags, (ledger) => ledger.history({ ...flags, indices }));
    const { rows, notes } = history;
    warn(notes);
    await show(flags, history, {
      columns: LEVEL_COLUMNS,
      rows,
      text: () => [
        ...(rows.length > 0 ? levelTable(rows) : ['There are no levels in this period.']),
        knownAtLine(history, flags),
      ],
    });
  }
}
