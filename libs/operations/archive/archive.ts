import { Inject, Injectable } from '@nestjs/common';
import { Refusal } from '#events';
import type { InputFile } from '#importers';
import { type Head, lastPositionOf, type LedgerRecord, type LedgerStore, recordsThrough } from '#ledger';
import { type Fold, LEDGER_STORE } from '#projections';
import type { WithProgress } from '../progress';
import { audit, type Verification, type VerifyOptions } from '../verify/audit';
import { ExportReader, headerLine, recordLine } from './export-format';

function auditExport<T>(
  file: InputFile,
  options: VerifyOptions,
  then: (verification: Verification, fold: Fold) => T | Promise<T>,
): Promise<T> {
  const reader = new ExportReader(file);
  return audit({ records: reader.records(), size: () => reader.size }, options, then);
}

/** The full check, on the file alone. */
export function verifyExport(file: InputFile, options: VerifyOptions = {}): Promise<Verification> {
  return auditExport(file, options, (verification) => verification);
}

/** Moves a whole ledger into a file, or out of one. */
@Injectable()
export class Archive {
  constructor(@Inject(LEDGER_STORE) private readonly store: LedgerStore) {}

  /** The lines of an export that ends at `head`. */
  async *lines(head: Head, { onProgress }: WithProgress = {}): AsyncGenerator<string> {
    yield headerLine(head);
    for await (const record of recordsThrough(this.store, head.position)) {
      yield recordLine(record);
      onProgress?.({ stage: 'Exporting', done: lastPositionOf(record), total: head.position });
    }
  }

  /** Verifies an export, then stores it whole in this ledger, which must be empty. */
  async restore(file: InputFile, options: VerifyOptions = {}): Promise<Verification> {
    const existing = await this.store.head();
    return auditExport(file, options, async (verification, { catalog }) => {
      // A restore that was cut off after its commit is simply run again.
      if (existing.hash === verification.hash) return verification;
      if (existing.position > 0)
        throw new Refusal(
          'conflict',
          `${this.store.description} holds ${existing.position} events already. Restore into a new ledger.`,
        );
      function* records(): Generator<LedgerRecord> {
        for (let position = 1; position <= verification.position;) {
          const record = catalog.record(position);
          position += record.count;
          options.onProgress?.({ stage: 'Storing', done: position - 1, total: verification.position });
          yield record;
        }
      }
      await this.store.append(0, records());
      return verification;
    });
  }
}
