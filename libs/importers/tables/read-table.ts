import { createHash } from 'node:crypto';
import type { Problems } from '#events';
import type { InputFile } from '../bytes/input-file';
import type { FactReading, ReadLine } from '../reading';
import type { KnownNames, TableOptions } from './options';
import type { TableReport } from './report';

/** CSV, TSV, a workbook, or a zip or gz of them, in whatever layout. */
export function readTable(file: InputFile, options: TableOptions, known: KnownNames): FactReading {
  let sha256: string | undefined;
  let report: TableReport | undefined;

  async function* batches(problems: Problems): AsyncGenerator<readonly ReadLine[]> {
    // Loaded here, so that no other command waits for the parsers.
    const { tableFacts } = await import('./table-facts');
    report = yield* tableFacts(file, options, known, problems);
    const hash = createHash('sha256');
    for await (const chunk of file.open()) hash.update(chunk as Buffer);
    sha256 = hash.digest('hex');
  }

  return {
    name: file.name,
    batches,
    get sha256() {
      return sha256;
    },
    get report() {
      return report;
    },
  };
}
