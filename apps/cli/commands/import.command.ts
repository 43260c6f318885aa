import { existsSync } from 'node:fs';
import { Command } from 'nest-commander';
import { fields, type Imported, IN_MEMORY, isRemoteAddress, type TableFlags, tableOptionsOf } from '#operations';
import { TABLE_FLAGS, withFoldersOpened, withInputs } from '../input-files';
import {
  addressOf,
  LedgerCommand,
  show,
  withLedger,
  writeOptionsOf,
  WRITING,
  type WritingFlags,
  writing,
} from '../ledger-command';
import { showProgress, warn, writeOut } from '../terminal';
import { importNotes, importSummary } from '../views/imports';

const IMPORTED_COLUMNS = fields<Imported>('read', 'added', 'repeats', 'conflicting', 'late', 'invalid');

type Flags = WritingFlags & TableFlags & { readonly fullReport?: boolean; readonly partial?: boolean };

@Command({
  name: 'import',
  arguments: '<file...>',
  description:
    'append facts from JSON Lines (.gz too, - for standard input) or tables, in files or folders, all or none',
})
export class ImportCommand extends LedgerCommand<Flags> {
  protected readonly flags = [
    ...TABLE_FLAGS,
    ['--dry-run', 'print the facts as JSON Lines, and store nothing'] as const,
    ['--partial', 'store the good facts and list the bad ones, where one would refuse them all'] as const,
    ['--full-report', 'list every column, title and skipped line of every table'] as const,
    ...WRITING,
  ];
  protected readonly examples = [
    'import examples/facts.jsonl',
    'import cac40.csv --as levels --index CAC40',
    'import shares/ --as closes --list-unknown --tax-country FR',
  ];

  protected execute(paths: string[], flags: Flags): Promise<void> {
    const { dryRun, partial, fullReport } = flags;
    const request = {
      table: tableOptionsOf(flags),
      dryRun,
      partial,
      onProgress: showProgress,
      ...writeOptionsOf(flags),
    };
    return withInputs(withFoldersOpened(paths, request.table !== undefined), async (files) => {
      if (!dryRun) {
        const imported = await writing(flags, (ledger) => ledger.import({ ...request, files }));
        warn(importNotes(imported, fullReport));
        return show(flags, imported, {
          columns: IMPORTED_COLUMNS,
          rows: [imported],
          text: () => [importSummary(imported)],
        });
      }
      const address = addressOf(flags);
      const exists = isRemoteAddress(address) || existsSync(address);
      const onFacts = (facts: readonly unknown[]): Promise<void> =>
        writeOut(facts.map((fact) => `${JSON.stringify(fact)}\n`));
      const imported = await withLedger(
        exists ? address : IN_MEMORY,
        { access: exists ? 'read' : 'create' },
        (ledger) => ledger.import({ ...request, files, onFacts }),
      );
      warn([...importNotes(imported, fullReport), importSummary(imported)]);
    });
  }
}
