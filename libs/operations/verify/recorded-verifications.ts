import { Inject, Injectable } from '@nestjs/common';
import { type Draft, draftOfAdministration, Refusal, type VerificationRecorded } from '#events';
import { eventOf, type Head, type LedgerStore, VerificationFailure } from '#ledger';
import { type Answer, type AsOf, type Fold, LEDGER_STORE, Readings } from '#projections';
import { LedgerWriter, type WriteOptions } from '../writing/writer';
import type { Verification, VerifyOptions } from './audit';
import { isWhole } from './verification';
import { VerifyLedger } from './verify-ledger';

export interface RecordedVerification extends Omit<VerificationRecorded, 'type'> {
  /** The position of its `VerificationRecorded`. */
  readonly event: number;
  readonly recordedAt: string;
  readonly actor: string;
}

type Failure = VerificationRecorded['failure'];

export function draftOfVerification({ position: through, hash }: Head, failed: Failure): Draft {
  const failure = failed && { position: failed.position, rule: failed.rule, what: failed.what };
  const outcome = failure ? 'failed' : 'passed';
  return draftOfAdministration({ type: 'VerificationRecorded', outcome, through, hash, failure }, 'verifications');
}

export function lastVerification({ catalog }: Fold, position: number): RecordedVerification | null {
  const entry = catalog.entriesOfType('VerificationRecorded', position).at(-1);
  if (entry === undefined) return null;
  const record = catalog.record(entry.position);
  const { type, ...recorded } = eventOf<VerificationRecorded>(record);
  return { event: record.position, recordedAt: record.recordedAt, actor: record.actor, ...recorded };
}

/** Verifications whose results are events, so that a report of any position can cite the last. */
@Injectable()
export class RecordedVerifications {
  constructor(
    @Inject(LEDGER_STORE) private readonly store: LedgerStore,
    private readonly readings: Readings,
    private readonly writer: LedgerWriter,
    private readonly verifyLedger: VerifyLedger,
  ) {}

  last(asOf: AsOf = {}): Promise<Answer & { last: RecordedVerification | null }> {
    return this.readings.answer(asOf, ({ fold, position }) => ({ last: lastVerification(fold, position) }));
  }

  /** Verifies the whole ledger and appends the result, a failure too if the ledger still takes an event. */
  async record(options: VerifyOptions & Pick<WriteOptions, 'actor'> = {}): Promise<Verification> {
    if (!isWhole(options)) throw new Refusal('usage', 'Only a whole verification goes on record.');
    const head = await this.store.head();
    const append = (failure?: Failure): Promise<unknown> =>
      this.writer.write({ actor: options.actor }, ({ fold }) => {
        if (fold.catalog.headAt(head.position).hash !== head.hash)
          throw new Refusal('conflict', 'The ledger was replaced while it was being verified. Verify it again.');
        return { outcome: {}, drafts: () => [draftOfVerification(head, failure)], survives: () => true };
      });
    const verification = await this.verifyLedger.run(head, options).catch(async (error: unknown) => {
      // The failure matters more than that it could not be recorded.
      if (error instanceof VerificationFailure) await append(error).catch(() => undefined);
      throw error;
    });
    await append();
    return verification;
  }
}
