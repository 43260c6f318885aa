import { Command } from 'nest-commander';
import { type Closed, CloseStopped, type Columns, fields } from '#operations';
import { type Flag, LedgerCommand, show, writeOptionsOf, WRITING, type WritingFlags, writing } from '../ledger-command';
import { showProgress, warn } from '../terminal';
import { counted, table } from '../views/table';

interface Flags extends WritingFlags {
  readonly through: string;
  readonly allowNoPrices?: boolean;
  readonly defer?: string;
  readonly reason?: string;
}

const COLUMNS = fields<Closed['levels'][number]>('index', 'level');
const SHOWN: Columns<Closed['levels'][number]> = { ...COLUMNS, flags: ({ flags }) => flags?.join(' ') };

function summary({ dryRun, days, from, through, backCalculated, caughtUp, deferred, position }: Closed): string[] {
  const closed =
    days > 0
      ? `${dryRun ? 'Would close' : 'Closed'} ${counted(days, 'day')}, ${from} to ${through}.`
      : `There was no open trading day to close${through ? `: the last closed is ${through}` : ''}.`;
  return [
    ...(backCalculated.length > 0
      ? [`${dryRun ? 'Would back-calculate' : 'Back-calculated'} ${backCalculated.join(', ')}.`]
      : []),
    ...(caughtUp.length > 0 ? [`${dryRun ? 'Would catch' : 'Caught'} up ${caughtUp.join(', ')}.`] : []),
    ...(deferred.length > 0
      ? [`Deferred: ${deferred.map(({ index }) => index).join(', ')}. A later \`close\` catches up.`]
      : []),
    `${closed} ${dryRun ? 'Nothing was stored; the' : 'The'} head is at position ${position}.`,
  ];
}

const warnOf = ({ warnings }: Closed): void => warn(warnings.map((warning) => `Warning: ${warning}`));

@Command({ name: 'close', description: 'close every open trading day up to a date, in order; this cannot be undone' })
export class CloseCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--through <date>', 'the last day to close', 'required'],
    ['--allow-no-prices', 'close a day even if a basket or an observed index has no price at all on it'],
    ['--defer <indices>', 'close the others, and leave these and their dependants to catch up later: CAPWN,C4FU'],
    ['--reason <text>', 'why they are deferred'],
    ['--dry-run', 'show the levels and warnings, and store nothing'],
    ...WRITING,
  ];
  protected readonly examples = [
    'close --through 2024-01-05 --dry-run',
    'close --through 2024-01-05 --defer CAPWN --reason "The tax rate is being confirmed"',
  ];

  /** A repeated `--defer` adds to the list, where Commander would keep the last alone. */
  override setCommand(command: Parameters<LedgerCommand<Flags>['setCommand']>[0]): this {
    super.setCommand(command);
    const defer = command.options.find(({ long }) => long === '--defer');
    defer?.argParser((indices: string, before?: string) => (before ? `${before},${indices}` : indices));
    return this;
  }

  protected async execute(_: string[], flags: Flags): Promise<void> {
    const { through, dryRun, allowNoPrices, reason } = flags;
    const defer = flags.defer?.split(',');
    try {
      const closed = await writing(flags, (ledger) =>
        ledger.close({
          through,
          dryRun,
          allowNoPrices,
          defer,
          reason,
          onProgress: showProgress,
          ...writeOptionsOf(flags),
        }),
      );
      warnOf(closed);
      await show(flags, closed, {
        columns: COLUMNS,
        rows: closed.levels,
        text: () => [...table(SHOWN, closed.levels), ...summary(closed)],
      });
    } catch (error) {
      if (error instanceof CloseStopped) warnOf(error.closed);
      throw error;
    }
  }
}
