import { Command } from 'nest-commander';
import { writeNewFile } from '../input-files';
import { type Flag, KNOWN_AT, LEDGER, LedgerCommand, reading, type ReadingFlags } from '../ledger-command';
import { SIGNING_KEY, signingKeyIn } from '../signed-files';
import { say, showProgress, writeOut } from '../terminal';

type Flags = ReadingFlags & { readonly key: string };

@Command({
  name: 'checkpoint',
  arguments: '[file]',
  description: 'sign the head and its Merkle root with Ed25519, to be kept elsewhere',
  argsDescription: { file: 'a new file (default: standard output)' },
})
export class CheckpointCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [SIGNING_KEY, [KNOWN_AT[0], 'sign the head as it was then'], LEDGER];
  protected readonly examples = ['checkpoint 2024-06.checkpoint --key signing.key'];

  protected async execute([path]: string[], flags: Flags): Promise<void> {
    const head = await reading(flags, async (ledger) => {
      // A position that is refused makes no key.
      const { position } = await ledger.head(flags);
      return ledger.checkpoint({ privateKey: signingKeyIn(flags.key), knownAt: position, onProgress: showProgress });
    });
    const text = `${JSON.stringify(head, undefined, 2)}\n`;
    if (path === undefined || path === '-') return writeOut([text]);
    writeNewFile(path, text);
    return say([`Signed position ${head.position}, hash ${head.hash}, in ${path}. Keep it apart from the ledger.`]);
  }
}
