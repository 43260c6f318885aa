import { Command } from 'nest-commander';
import { fields, type Head } from '#operations';
import { LedgerCommand, READING, reading, type ReadingFlags, show } from '../ledger-command';
import { table } from '../views/table';

@Command({ name: 'head', description: 'the position and hash of the last event' })
export class HeadCommand extends LedgerCommand<ReadingFlags> {
  protected readonly flags = READING;
  protected readonly examples = ['head --format json'];

  protected async execute(_: string[], flags: ReadingFlags): Promise<void> {
    const head = await reading(flags, (ledger) => ledger.head(flags));
    const columns = fields<Head>('position', 'hash', 'recordedAt');
    await show(flags, head, { columns, rows: [head], text: () => table(columns, [head]) });
  }
}
