import { existsSync } from 'node:fs';
import { Command } from 'nest-commander';
import {
  describeProblem,
  describeReport,
  fields,
  type Imported,
  IN_MEMORY,
  isRemoteAddress,
  type TableFlags,
  tableOptionsOf,
} from '#operations';
import { TABLE_FLAGS, withInputs } from '../input-files';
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
import { counted, grouped } from '../views/table';

const IMPORTED_COLUMNS = fields<Imported>('read', 'added', 'repeats', 'conflicting');

function summary({ dryRun, added, repeats, position }: Imported): string {
  const repeated = repeats > 0 ? ` ${grouped(repeats)} ${repeats === 1 ? 'was' : 'were'} stored already.` : '';
  return dryRun
    ? `Dry run at position ${position}: ${counted(added, 'fact')} would be added.${repeated}`
    : `Added ${counted(added, 'fact')}.${repeated} The head is at position ${position}.`;
}

function notes({ reports, warnings, disregarded, conflicting, conflicts }: Imported): string[] {
  return [
    ...reports.flatMap(describeReport),
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...Object.entries(disregarded).map(
      ([reason, count]) =>
        `Kept but disregarded (${reason}): ${counted(count, 'price')}. \`events --disregarded\` lists them.`,
    ),
    ...(conflicting > 0
      ? [
          `Left out, since the ledger holds another value: ${counted(conflicting, 'row')}.`,
          ...conflicts.map((problem) => `  ${describeProblem(problem)}`),
        ]
      : []),
  ];
}

@Command({
  name: 'import',
  arguments: '<file...>',
  description: 'append facts from JSON Lines (.gz too, - for standard input) or tables, all or none',
})
export class ImportCommand extends LedgerCommand<WritingFlags & TableFlags> {
  protected readonly flags = [
    ...TABLE_FLAGS,
    ['--dry-run', 'print the facts as JSON Lines, and store nothing'] as const,
    ...WRITING,
  ];
  protected readonly examples = ['import examples/facts.jsonl', 'import cac40.csv --as levels --index CAC40'];

  protected execute(paths: string[], flags: WritingFlags & TableFlags): Promise<void> {
    const { dryRun } = flags;
    const request = { table: tableOptionsOf(flags), dryRun, onProgress: showProgress, ...writeOptionsOf(flags) };
    return withInputs(paths, async (files) => {
      if (!dryRun) {
        const imported = await writing(flags, (ledger) => ledger.import({ ...request, files }));
        warn(notes(imported));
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
      warn([...notes(imported), summary(imported)]);
    });
  }
}
