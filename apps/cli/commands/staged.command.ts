import { Command } from 'nest-commander';
import { fields, type Leftovers, type StagedStream } from '#operations';
import {
  addressOf,
  type CommonFlags,
  type Flag,
  FORMAT,
  LEDGER,
  LedgerCommand,
  show,
  withLedger,
} from '../ledger-command';
import { warn } from '../terminal';
import { table } from '../views/table';

type Flags = CommonFlags & { readonly delete?: boolean };

const COLUMNS = fields<StagedStream>('stream', 'state', 'events', 'after', 'lastWrittenAt');

const MEANINGS: Readonly<Record<StagedStream['state'], string>> = {
  abandoned: 'An abandoned stream can never become part of the ledger. An admin deletes them with --delete.',
  undecided: "An undecided stream may still be in use. The ledger's next write either publishes it or abandons it.",
  deleted: 'The server frees the room of a deleted stream at its next scavenge.',
};

function linesOf({ rows }: Leftovers): string[] {
  if (rows.length === 0) return ['No unfinished write has left a stream behind.'];
  return [...table(COLUMNS, rows), ...new Set(rows.map(({ state }) => MEANINGS[state]))];
}

@Command({ name: 'staged', description: 'list the streams that unfinished large writes have left on EventStoreDB' })
export class StagedCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--delete', "delete the abandoned ones, which takes an admin's name and password in the address"],
    FORMAT,
    LEDGER,
  ];
  protected readonly examples = ['staged', 'staged --delete'];

  protected async execute(_: string[], flags: Flags): Promise<void> {
    const leftovers = await withLedger(addressOf(flags), { access: flags.delete ? 'write' : 'read' }, (ledger) =>
      ledger.staged({ deleteAbandoned: flags.delete }),
    );
    if (!leftovers.isComplete)
      warn([
        'This user may not search the whole server. Only an admin also finds the streams that the first release left.',
      ]);
    await show(flags, leftovers, { columns: COLUMNS, rows: leftovers.rows, text: () => linesOf(leftovers) });
  }
}
