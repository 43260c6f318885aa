import { Command } from 'nest-commander';
import { type Diff, EFFECT_COLUMNS, effectRows, Refusal } from '#operations';
import { LedgerCommand, READING, reading, type ReadingFlags, show } from '../ledger-command';
import { effectLines } from '../views/effects';
import { oneLine, percent, table } from '../views/table';

function lines(diff: Diff): string[] {
  const { since, position, corrections, indices, weights, closedSince } = diff;
  const weightTable = table(
    {
      index: (row) => row.index,
      instrument: (row) => row.instrument,
      from: (row) => row.from,
      to: (row) => row.to,
      old: (row) => percent(row.before?.weight),
      new: (row) => percent(row.after?.weight),
    },
    weights,
  );
  return [
    `From position ${since} to position ${position}`,
    ...corrections.map(({ id, treatment, actor, reason }) => `  ${id} (${treatment}, ${actor}): ${oneLine(reason)}`),
    ...(closedSince
      ? [`  ${closedSince.from} to ${closedSince.to} closed in between, and have nothing to differ from`]
      : []),
    ...effectLines(indices, diff, true),
    ...(weights.length > 0
      ? ['', 'Constituents whose shares or price differ, with their weights on the last such day', ...weightTable]
      : []),
  ];
}

@Command({
  name: 'diff',
  arguments: '<earlier> [later]',
  description: 'which levels, divisors and weights differ between two positions, and why',
  argsDescription: { earlier: 'a position, or an instant of recording', later: 'the same (default: the head)' },
})
export class DiffCommand extends LedgerCommand<ReadingFlags> {
  protected readonly flags = READING;
  protected readonly examples = ['diff 20000', 'diff 20000 21500 --format csv'];

  protected async execute([since = '', later]: string[], flags: ReadingFlags): Promise<void> {
    if (later !== undefined && flags.knownAt !== undefined)
      throw new Refusal('usage', '--known-at is the later position too: give only one of them.');
    const diff = await reading(flags, (ledger) => ledger.diff({ ...flags, since, knownAt: later ?? flags.knownAt }));
    await show(flags, diff, { columns: EFFECT_COLUMNS, rows: effectRows(diff), text: () => lines(diff) });
  }
}
