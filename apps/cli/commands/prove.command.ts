import { Command } from 'nest-commander';
import { evidenceText } from '#operations';
import { writeNewFile } from '../input-files';
import { AT, type Flag, KNOWN_AT, LEDGER, LedgerCommand, reading, type ReadingFlags } from '../ledger-command';
import { checkNew, SIGNING_KEY, signingKeyIn } from '../signed-files';
import { say, showProgress, writeOut } from '../terminal';
import { counted, grouped } from '../views/table';

type Flags = ReadingFlags & { readonly at: string; readonly key: string };

@Command({
  name: 'prove',
  arguments: '<index> <file>',
  description: 'write signed evidence of one level, which shows no other price and is checked without the ledger',
  argsDescription: { index: 'the index', file: 'a new file (- for standard output)' },
})
export class ProveCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    AT,
    SIGNING_KEY,
    [KNOWN_AT[0], 'prove it as it was known then, such as at a checkpoint'],
    ['--published', 'prove the level as first published, ignoring restatements'],
    LEDGER,
  ];
  protected readonly examples = ['prove CAPW --at 2024-03-22 capw.evidence.json --key signing.key'];

  protected async execute([index = '', path = '']: string[], flags: Flags): Promise<void> {
    checkNew(path);
    const { at, knownAt, published } = flags;
    const evidence = await reading(flags, async (ledger) => {
      // A mistyped index or date makes no key.
      await ledger.level({ index, at, knownAt, published });
      return ledger.prove({
        index,
        at,
        knownAt,
        published,
        privateKey: signingKeyIn(flags.key),
        onProgress: showProgress,
      });
    });
    const text = evidenceText(evidence);
    if (path === '-') return writeOut([text]);
    writeNewFile(path, text);
    const items = evidence.records.reduce((count, record) => count + record.items.length, 0);
    return say([
      `Wrote the evidence that ${index} was ${evidence.level} at ${evidence.time} to ${path}.`,
      `It shows ${counted(items, 'item')} of the ledger's ${counted(evidence.position, 'event')}, in ${grouped(Buffer.byteLength(text))} bytes.`,
      `Its reader checks it with: index-ledger verify --evidence ${path} --public-key ${flags.key}.pub`,
    ]);
  }
}
