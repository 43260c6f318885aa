import { Command } from 'nest-commander';
import { fields, type Head } from '#operations';
import {
  type Flag,
  FORMAT,
  KNOWN_AT,
  LEDGER,
  LedgerCommand,
  reading,
  type ReadingFlags,
  show,
} from '../ledger-command';
import { showProgress } from '../terminal';
import { counted } from '../views/table';

@Command({
  name: 'backup',
  arguments: '<file>',
  description: 'write the ledger as one whole, checked SQLite file, also beside a running service',
})
export class BackupCommand extends LedgerCommand<ReadingFlags> {
  protected readonly flags: Flag[] = [[KNOWN_AT[0], 'copy only as far as that'], FORMAT, LEDGER];
  protected readonly examples = ['backup backups/2024-06-28.db'];

  protected async execute([file = '']: string[], flags: ReadingFlags): Promise<void> {
    const head = await reading(flags, (ledger) =>
      ledger.backup(file, { knownAt: flags.knownAt, onProgress: showProgress }),
    );
    await show(flags, head, {
      columns: fields<Head>('position', 'hash'),
      rows: [head],
      text: () => [
        `Backed up ${counted(head.position, 'event')} to ${file}, and checked its hash chain. The head's hash is ${head.hash}`,
      ],
    });
  }
}
