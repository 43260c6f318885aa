import { existsSync } from 'node:fs';
import { Command } from 'nest-commander';
import {
  describeProblem,
  fields,
  type Imported,
  IN_MEMORY,
  isRemoteAddress,
  type TableFlags,
  tableOptionsOf,
} from '#operations';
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
import { describeReports } from '../table-reports';
import { showProgress, warn, writeOut } from '../terminal';
import { counted, grouped } from '../views/table';

const IMPORTED_COLUMNS = fields<Imported>('read', 'added', 'repeats', 'conflicting');

type Flags = WritingFlags & TableFlags & { readonly fullReport?: boolean };

const CONFLICTS_SHOWN = 10;

function summary({ dryRun, added, repeats, conflicting, position }: Imported): string {
  const were = (count: number): string => `${grouped(count)} ${count === 1 ? 'was' : 'were'}`;
  const repeated = repeats > 0 ? ` ${were(repeats)} stored already.` : '';
  const [start, end] = dryRun
    ? [`Dry run at position ${position}: `, '']
    : ['', ` The head is at position ${position}.`];
  if (added === 0 && conflicting > 0) {
    const which =
      repeats > 0
        ? `${counted(conflicting, 'row')} ${conflicting === 1 ? 'conflicts' : 'conflict'}`
        : 'every row conflicts';
    const nothing = dryRun ? 'nothing would be added' : 'Nothing was added';
    return `${start}${nothing}: ${which} with what the ledger holds.${repeated} To replace the stored values, give the file to \`correct\`.${end}`;
  }
  const leftOut = conflicting > 0 ? ` ${were(conflicting)} left out, in conflict with the ledger.` : '';
  const done = dryRun ? `${counted(added, 'fact')} would be added.` : `Added ${counted(added, 'fact')}.`;
  return `${start}${done}${repeated}${leftOut}${end}`;
}

function notes({ reports, warnings, disregarded, conflicting, conflicts }: Imported, { fullReport }: Flags): string[] {
  const shown = fullReport ? conflicts : conflicts.slice(0, CONFLICTS_SHOWN);
  return [
    ...describeReports(reports, fullReport),
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...Object.entries(disregarded).map(
      ([reason, count]) =>
        `Kept but disregarded (${reason}): ${counted(count, 'price')}. \`events --disregarded\` lists them.`,
    ),
    ...(conflicting > 0
      ? [
          `Left out, since the ledger holds another value: ${counted(conflicting, 'row')}.`,
          ...shown.map((problem) => `  ${describeProblem(problem)}`),
          ...(conflicting > shown.length ? [`  And ${grouped(conflicting - shown.length)} more.`] : []),
        ]
      : []),
  ];
}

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
    ['--full-report', 'list every column, title and skipped line of every table'] as const,
    ...WRITING,
  ];
  protected readonly examples = [
    'import examples/facts.jsonl',
    'import cac40.csv --as levels --index CAC40',
    'import shares/ --as closes --list-unknown --tax-country FR',
  ];

  protected execute(paths: string[], flags: Flags): Promise<void> {
    const { dryRun } = flags;
    const request = { table: tableOptionsOf(flags), dryRun, onProgress: showProgress, ...writeOptionsOf(flags) };
    return withInputs(withFoldersOpened(paths, request.table !== undefined), async (files) => {
      if (!dryRun) {
        const imported = await writing(flags, (ledger) => ledger.import({ ...request, files }));
        warn(notes(imported, flags));
        return show(flags, imported, { columns: IMPORTED_COLUMNS, rows: [imported], text: () => [summary(imported)] });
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
      warn([...notes(imported, flags), summary(imported)]);
    });
  }
}
