import { Inject, Injectable } from '@nestjs/common';
import { Refusal } from '#events';
import type { InputFile } from '#importers';
import { type Head, lastPositionOf, type LedgerRecord, type LedgerStore, recordsThrough } from '#ledger';
import { type Fold, LEDGER_STORE } from '#projections';
import { type SignedCheckpoint, signerOfCheckpoint } from '../checkpoint/checkpoint';
import type { WithProgress } from '../progress';
import { audit, checkScope, type Verification, type VerifyOptions } from '../verify/audit';
import { isWhole } from '../verify/verification';
import { ExportReader, headerLine, recordLine } from './export-format';

export interface ExportOptions extends WithProgress {
  /** Export only what came after this checkpoint, as a part. */
  readonly since?: SignedCheckpoint;
}

/** An export, or an export and the parts that follow it. */
export type ExportFiles = InputFile | readonly InputFile[];

function auditExport<T>(
  files: ExportFiles,
  options: VerifyOptions,
  then: (verification: Verification, fold: Fold) => T | Promise<T>,
): Promise<T> {
  checkScope(options);
  const reader = new ExportReader([files].flat());
  return audit({ records: reader.records(), size: () => reader.size }, options, then);
}

/** The full check, on the file alone. */
export function verifyExport(files: ExportFiles, options: VerifyOptions = {}): Promise<Verification> {
  return auditExport(files, options, (verification) => verification);
}

/** Moves a whole ledger into a file, or out of one. */
@Injectable()
export class Archive {
  constructor(@Inject(LEDGER_STORE) private readonly store: LedgerStore) {}

  /** Refuses a start that is not a head of this ledger, since no restore could use such a part. */
  async checkStart(since: SignedCheckpoint, head: Head): Promise<void> {
    signerOfCheckpoint(since, undefined);
    if (since.position === 0) return;
    for await (const record of recordsThrough(
      this.store,
      since.position <= head.position ? since.position : 0,
      since.position - 1,
    ))
      if (record.hash === since.hash) return;
    throw new Refusal(
      'conflict',
      `The ledger does not hold the head that this checkpoint signed, at position ${since.position}. Give one of its own checkpoints, or export it whole.`,
    );
  }

  /** The lines of an export that ends at `head`. */
  async *lines(head: Head, { onProgress, since }: ExportOptions = {}): AsyncGenerator<string> {
    yield headerLine(head, since);
    for await (const record of recordsThrough(this.store, head.position, since?.position)) {
      yield recordLine(record);
      onProgress?.({ stage: 'Exporting', done: lastPositionOf(record), total: head.position });
    }
  }

  /** Verifies an export, then stores it whole in this ledger, which must be empty. */
  async restore(files: ExportFiles, options: VerifyOptions = {}): Promise<Verification> {
    if (!isWhole(options)) throw new Refusal('usage', 'A restore verifies all that it stores.');
    const existing = await this.store.head();
    return auditExport(files, options, async (verification, { catalog }) => {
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
