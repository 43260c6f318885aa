import { Command } from 'nest-commander';
import { INDEX_COLUMNS, type Status } from '#operations';
import { knownAtLine, LedgerCommand, READING, reading, type ReadingFlags, show } from '../ledger-command';
import { indexTable } from '../views/levels';

function nextCloseLines({ lastClosed, nextClose, lacks }: Status): string[] {
  if (nextClose === null) return ['No index is defined yet: see `index-ledger define --help`.'];
  return [
    '',
    `Last closed day: ${lastClosed ?? 'none'}. The next close is of ${nextClose}, and ${lacks.length === 0 ? 'has what it needs.' : 'still lacks:'}`,
    ...lacks.map(({ indices, message, remedy }) => `  ${indices.join(', ')}: ${message} ${remedy}`),
  ];
}

function rulesLines({ rules, newestRules }: Status): string[] {
  if (rules === newestRules) return [];
  return [
    `Rules ${rules} are in force, and this release has newer rules, ${newestRules}. \`upgrade --restate --dry-run\` shows what they would change.`,
  ];
}

@Command({ name: 'status', description: 'the indices, the last closed day, and what the next close still lacks' })
export class StatusCommand extends LedgerCommand<ReadingFlags> {
  protected readonly flags = READING;
  protected readonly examples = ['status'];

  protected async execute(_: string[], flags: ReadingFlags): Promise<void> {
    const status = await reading(flags, (ledger) => ledger.status(flags));
    await show(flags, status, {
      columns: INDEX_COLUMNS,
      rows: status.indices,
      text: () => [
        ...indexTable(status.indices),
        ...nextCloseLines(status),
        ...rulesLines(status),
        knownAtLine(status, flags),
      ],
    });
  }
}
