import { Command } from 'nest-commander';
import { kebabCase } from '#events';
import {
  type InputFile,
  RECONCILE_OPTIONS,
  reconciliationColumns,
  type ReconcileRequest,
  Refusal,
  type TableFlags,
} from '#operations';
import { TABLE_FLAGS, withInputs } from '../input-files';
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
import { showProgress, warn } from '../terminal';
import { reconciliationLines, verdictOf } from '../views/reconciliation';

type Flags = ReadingFlags & TableFlags & Pick<ReconcileRequest, 'from' | 'to' | 'tolerance'>;

const isShared = ([syntax]: Flag): boolean =>
  RECONCILE_OPTIONS.some((option) => option !== 'index' && syntax.startsWith(`--${kebabCase(option)} `));

@Command({
  name: 'reconcile',
  arguments: '<index> <file>',
  description: "compare an index with someone else's levels or weights, and find the days on which the gap changes",
})
export class ReconcileCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--as <figures>', 'what the file holds: levels or weights (default: levels)'],
    [
      '--tolerance <points>',
      'the largest difference that still agrees; for weights, in percentage points (default: 0)',
    ],
    ...PERIOD,
    ['--index <id>', 'what the file calls the index, if it holds several'],
    ...TABLE_FLAGS.filter(isShared),
    ...READING,
  ];
  protected readonly examples = [
    'reconcile CAPWG administrator.csv --tolerance 0.01',
    'reconcile CAPW holdings.xlsx --as weights --date 2024-03-22',
  ];

  protected async execute([index = '', path = '']: string[], flags: Flags): Promise<void> {
    const { from, to, tolerance, knownAt, published } = flags;
    const compare = flags.as as ReconcileRequest['compare'];
    const request = { index, compare, table: flags, from, to, tolerance, knownAt, published, onProgress: showProgress };
    const result = await withInputs([path], ([file]) =>
      reading(flags, (ledger) => ledger.reconcile({ ...request, file: file as InputFile })),
    );
    warn([...result.reading, ...result.notes.map((note) => `Note: ${note}`)]);
    await show(flags, result, {
      columns: reconciliationColumns(result),
      rows: result.rows,
      text: () => [...reconciliationLines(result), knownAtLine(result, flags)],
    });
    if (result.verdict === 'differs') throw new Refusal('conflict', verdictOf(result));
    warn([verdictOf(result)]);
  }
}
