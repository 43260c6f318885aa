import { Command } from 'nest-commander';
import type { InputFile } from '#operations';
import { withInputs } from '../input-files';
import { FORMAT, LEDGER, LedgerCommand, writing } from '../ledger-command';
import { CHECKPOINT_FLAGS, type CheckpointFlags, showVerification, verifyOptionsOf } from './verify.command';

@Command({
  name: 'restore',
  arguments: '<file>',
  description: 'verify an export, and make a new ledger of it with the same head',
})
export class RestoreCommand extends LedgerCommand<CheckpointFlags> {
  protected readonly flags = [...CHECKPOINT_FLAGS, FORMAT, LEDGER];
  protected readonly examples = ['restore ledger.jsonl.gz --ledger copy.db'];

  protected execute(paths: string[], flags: CheckpointFlags): Promise<void> {
    const options = verifyOptionsOf(flags);
    return withInputs(paths, ([file]) =>
      writing(flags, async (ledger) =>
        showVerification(
          flags,
          await ledger.restore(file as InputFile, options),
          `Restored into ${ledger.description}.`,
        ),
      ),
    );
  }
}
