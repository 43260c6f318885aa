import { Command } from 'nest-commander';
import { withInputs } from '../input-files';
import { FORMAT, LEDGER, LedgerCommand, writing } from '../ledger-command';
import { CHECKPOINT_FLAGS, type CheckpointFlags, showVerification, verifyOptionsOf } from './verify.command';

@Command({
  name: 'restore',
  arguments: '<file...>',
  description: 'verify an export with any later parts, and make a new ledger of it with the same head',
})
export class RestoreCommand extends LedgerCommand<CheckpointFlags> {
  protected readonly flags = [...CHECKPOINT_FLAGS, FORMAT, LEDGER];
  protected readonly examples = [
    'restore ledger.jsonl.gz --ledger copy.db',
    'restore june.jsonl.gz july-*.jsonl.gz --ledger copy.db',
  ];

  protected execute(paths: string[], flags: CheckpointFlags): Promise<void> {
    const options = verifyOptionsOf(flags);
    return withInputs(paths, (files) =>
      writing(flags, async (ledger) =>
        showVerification(flags, await ledger.restore(files, options), `Restored into ${ledger.description}.`),
      ),
    );
  }
}
