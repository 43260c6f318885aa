import { Command } from 'nest-commander';
import { LEVEL_COLUMNS } from '#operations';
import { AT, knownAtLine, LedgerCommand, READING, reading, type ReadingFlags, show } from '../ledger-command';
import { levelTable } from '../views/levels';

type Flags = ReadingFlags & { readonly at: string };

@Command({ name: 'level', arguments: '<index>', description: "an index's close on a date, or its level at a time" })
export class LevelCommand extends LedgerCommand<Flags> {
  protected readonly flags = [AT, ...READING];
  protected readonly examples = ['level CAPW --at 2024-06-28', 'level CAPW --at 2024-06-28T10:15:00 --published'];

  protected async execute([index = '']: string[], flags: Flags): Promise<void> {
    const level = await reading(flags, (ledger) => ledger.level({ ...flags, index }));
    await show(flags, level, {
      columns: LEVEL_COLUMNS,
      rows: [level],
      text: () => [...levelTable([level]), knownAtLine(level, flags)],
    });
  }
}
