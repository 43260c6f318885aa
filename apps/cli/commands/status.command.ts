import { Command } from 'nest-commander';
import { INDEX_COLUMNS } from '#operations';
import { knownAtLine, LedgerCommand, READING, reading, type ReadingFlags, show } from '../ledger-command';
import { statusLines } from '../views/status';

@Command({
  name: 'status',
  description: 'the indices, the last closed day, and what the next close lacks or would carry',
})
export class StatusCommand extends LedgerCommand<ReadingFlags> {
  protected readonly flags = READING;
  protected readonly examples = ['status'];

  protected async execute(_: string[], flags: ReadingFlags): Promise<void> {
    const status = await reading(flags, (ledger) => ledger.status(flags));
    await show(flags, status, {
      columns: INDEX_COLUMNS,
      rows: status.indices,
      text: () => [...statusLines(status), knownAtLine(status, flags)],
    });
  }
}
