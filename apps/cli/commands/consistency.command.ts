import { Command } from 'nest-commander';
import { writeNewFile } from '../input-files';
import { type CommonFlags, LEDGER, LedgerCommand, reading } from '../ledger-command';
import { checkNew, readCheckpoint } from '../signed-files';
import { say, showProgress, writeOut } from '../terminal';

@Command({
  name: 'consistency',
  arguments: '<checkpoint> <other> <file>',
  description: 'write a proof, checked without the ledger, that the later of two checkpoints only adds to the earlier',
  argsDescription: {
    checkpoint: 'a checkpoint',
    other: 'another, by the same key',
    file: 'a new file (- for standard output)',
  },
})
export class ConsistencyCommand extends LedgerCommand<CommonFlags> {
  protected readonly flags = [LEDGER];
  protected readonly examples = ['consistency 2024-05.checkpoint 2024-06.checkpoint june.consistency.json'];

  protected async execute([one = '', other = '', path = '']: string[], flags: CommonFlags): Promise<void> {
    checkNew(path);
    const checkpoints = [readCheckpoint(one), readCheckpoint(other)] as const;
    const proof = await reading(flags, (ledger) => ledger.consistency({ checkpoints, onProgress: showProgress }));
    const text = `${JSON.stringify(proof, undefined, 2)}\n`;
    if (path === '-') return writeOut([text]);
    writeNewFile(path, text);
    return say([
      `Wrote the proof that position ${proof.later.position} only adds to position ${proof.earlier.position} to ${path}. \`verify --consistency\` checks it.`,
    ]);
  }
}
