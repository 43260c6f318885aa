import { existsSync } from 'node:fs';
import { Command } from 'nest-commander';
import { generateCheckpointKeys, signCheckpoint } from '#operations';
import { readSmallFile, writeNewFile } from '../input-files';
import { type Flag, KNOWN_AT, LEDGER, LedgerCommand, reading, type ReadingFlags } from '../ledger-command';
import { say, warn, writeOut } from '../terminal';

type Flags = ReadingFlags & { readonly key: string };

function createKeys(path: string): void {
  const { privateKey, publicKey } = generateCheckpointKeys();
  writeNewFile(`${path}.pub`, publicKey);
  writeNewFile(path, privateKey, 0o600);
  warn([
    `Made a new signing key in ${path}. Keep it from whoever can write the ledger, and give ${path}.pub to the auditors.`,
  ]);
}

@Command({
  name: 'checkpoint',
  arguments: '[file]',
  description: 'sign the head with Ed25519, to be kept elsewhere',
  argsDescription: { file: 'a new file (default: standard output)' },
})
export class CheckpointCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--key <file>', 'the private key, in PEM; it is made, with <file>.pub, if missing', 'required'],
    [KNOWN_AT[0], 'sign the head as it was then'],
    LEDGER,
  ];
  protected readonly examples = ['checkpoint 2024-06.checkpoint --key signing.key'];

  protected async execute([path]: string[], flags: Flags): Promise<void> {
    const head = await reading(flags, (ledger) => ledger.head(flags));
    if (!existsSync(flags.key)) createKeys(flags.key);
    const text = `${JSON.stringify(signCheckpoint(head, readSmallFile(flags.key)), undefined, 2)}\n`;
    if (path === undefined || path === '-') return writeOut([text]);
    writeNewFile(path, text);
    return say([`Signed position ${head.position}, hash ${head.hash}, in ${path}. Keep it apart from the ledger.`]);
  }
}
