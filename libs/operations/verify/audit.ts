import { setImmediate as breathe } from 'node:timers/promises';
import type { Day } from '#events';
import { ChainCheck, explainSqliteError, type Head, type LedgerRecord, VerificationFailure } from '#ledger';
import { Catalog, Fold, inBatches, indexRecords, type RecordLookup, UnreadableRecord } from '#projections';
import { type CheckpointCheck, holdToCheckpoint, type SignedCheckpoint } from '../checkpoint/checkpoint';
import type { WithProgress } from '../progress';
import { recalculate } from './recalculation';

export interface VerifyOptions extends WithProgress {
  /** Also hold the ledger to a head that was signed earlier, and kept elsewhere. */
  readonly checkpoint?: SignedCheckpoint;
  /** The PEM key that the checkpoint must be signed with. Without it, the key inside the checkpoint is taken on trust. */
  readonly publicKey?: string;
}

/** What a verification covered. One that fails throws a `VerificationFailure` instead. */
export interface Verification {
  readonly position: number;
  readonly hash: string;
  readonly commits: number;
  readonly facts: number;
  /** All were calculated again. They include the closed days, restated days and live marks. */
  readonly determinations: number;
  readonly closedDays: number;
  readonly firstDay: Day | null;
  readonly lastDay: Day | null;
  readonly restatedDays: number;
  readonly marks: number;
  readonly corrections: number;
  /** How many snapshots the cache held; null for an export, which has no cache. */
  readonly snapshots: number | null;
  readonly checkpoint: CheckpointCheck | null;
}

export interface AuditSubject {
  readonly records: AsyncIterable<LedgerRecord>;
  /** The last position, for showing progress. */
  readonly size: () => number | undefined;
  readonly local?: RecordLookup;
}

async function checkChain(
  { records, size }: AuditSubject,
  catalog: Catalog,
  { onProgress }: WithProgress,
): Promise<Head> {
  const chain = new ChainCheck();
  async function* chained(): AsyncGenerator<LedgerRecord> {
    for await (const record of records) {
      chain.accept(record);
      yield record;
    }
  }
  for await (const batch of inBatches(chained())) {
    try {
      catalog.write(() => indexRecords(catalog, batch));
    } catch (error) {
      throw error instanceof UnreadableRecord
        ? new VerificationFailure(
            error.position,
            'the record cannot be read.',
            'an event of a known type and form',
            'something else',
          )
        : error;
    }
    onProgress?.({ stage: 'Checking the hash chain', done: chain.head.position, total: size() });
  }
  return chain.finish();
}

function coverage({ catalog, book }: Fold, { position, hash }: Head): Omit<Verification, 'snapshots' | 'checkpoint'> {
  const count = (sql: string): number => catalog.get<{ count: number | null }>(sql)?.count ?? 0;
  const events = (condition: string): number => count(`SELECT sum(count) AS count FROM records WHERE ${condition}`);
  return {
    position,
    hash,
    commits: count('SELECT count(*) AS count FROM commits'),
    facts: events("role IN ('ticks', 'daily', 'reference')"),
    determinations: events("role IN ('decided', 'seal', 'mark')"),
    closedDays: book.closes.length,
    firstDay: book.closes[0]?.day ?? null,
    lastDay: book.closes.at(-1)?.day ?? null,
    restatedDays: events("type = 'DayRestated'"),
    marks: events("role = 'mark'"),
    corrections: book.corrections.length,
  };
}

/**
 * Checks the chain and redoes every determination, in a catalog of its own. `then` may use that fold, which rests
 * on the records alone, before it is thrown away.
 */
export async function audit<T>(
  subject: AuditSubject,
  options: VerifyOptions,
  then: (verification: Verification, fold: Fold) => T | Promise<T>,
): Promise<T> {
  const catalog = Catalog.temporary(subject.local);
  try {
    const head = await checkChain(subject, catalog, options);
    const checkpoint = options.checkpoint
      ? holdToCheckpoint(options.checkpoint, options.publicKey, head, catalog)
      : null;
    const fold = new Fold(catalog);
    for (const done of recalculate(fold)) {
      options.onProgress?.({ stage: 'Recalculating', done, total: head.position });
      await breathe();
    }
    fold.book.advanceTo(head.position);
    return await then({ ...coverage(fold, head), snapshots: null, checkpoint }, fold);
  } catch (error) {
    throw explainSqliteError(error, 'The temporary file of the verification');
  } finally {
    catalog.close();
  }
}
