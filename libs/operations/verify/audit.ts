import { setImmediate as breathe } from 'node:timers/promises';
import { present, Refusal } from '#events';
import {
  ChainCheck,
  explainSqliteError,
  type Head,
  type LedgerRecord,
  type LocalRecords,
  VerificationFailure,
} from '#ledger';
import {
  type Catalog,
  checkPeriod,
  Fold,
  inBatches,
  indexRecords,
  type StartingPoint,
  UnreadableRecord,
} from '#projections';
import { type CheckpointCheck, holdToCheckpoint, holdToHead, signerOfCheckpoint } from '../checkpoint/checkpoint';
import { loadValidator } from '../intake/sources';
import type { WithProgress } from '../progress';
import { type Commit, commitsOf } from './commit';
import { Coverage } from './coverage';
import { Readmission } from './readmission';
import { RecordForms } from './record-form';
import { type SharedDays, Workshop } from './threads/workshop';
import { isWhole, type Verification, type VerifyOptions } from './verification';
import { Wounds } from './wounds';

export type { Verification, VerifyOptions };

export interface AuditSubject {
  /** From the first position on, or from the one after `outline.head`. */
  readonly records: AsyncIterable<LedgerRecord>;
  /** The last position, for showing progress. */
  readonly size: () => number | undefined;
  readonly local?: LocalRecords;
  /** The file that `local` reads, if another thread can open it too. */
  readonly file?: string;
  /** What stands in for the records up to a head. */
  readonly outline?: Pick<StartingPoint, 'snapshots'> & { readonly head: Head; fill(catalog: Catalog): void };
  /** For an upgrade: wounds are listed although they are not on record yet. */
  readonly listsWounds?: boolean;
}

/** So few that they are done with before the garbage collector has to move them. */
const CHARACTERS_PER_BATCH = 500_000;

async function checkChain(
  { records, size, outline }: AuditSubject,
  catalog: Catalog,
  { onProgress }: WithProgress,
): Promise<ChainCheck> {
  const [chain, forms] = [new ChainCheck(), new RecordForms()];
  if (outline) {
    outline.fill(catalog);
    chain.head = outline.head;
  }
  async function* chained(): AsyncGenerator<LedgerRecord> {
    for await (const record of records) {
      chain.accept(record);
      forms.check(record);
      yield record;
    }
  }
  for await (const batch of inBatches(chained(), CHARACTERS_PER_BATCH)) {
    try {
      indexRecords(catalog, batch, forms.takePacks());
    } catch (error) {
      throw error instanceof UnreadableRecord
        ? new VerificationFailure(
            error.position,
            'the record cannot be read.',
            'an event of a known type and form',
            'something else',
            'record',
          )
        : error;
    }
    onProgress?.({ stage: 'Checking the hash chain', done: chain.head.position, total: size() });
  }
  chain.finish();
  return chain;
}

/** How long the other work of a process waits, at most, while commits are checked. */
const MILLISECONDS_BETWEEN_BREATHS = 20;

async function eachCommit(
  fold: Fold,
  after: number,
  head: Head,
  { onProgress }: WithProgress,
  take: (commit: Commit) => void,
): Promise<void> {
  const commits = commitsOf(fold, after, head.position);
  for (let done = after; done < head.position; await breathe()) {
    fold.catalog.reading(() => {
      const until = performance.now() + MILLISECONDS_BETWEEN_BREATHS;
      while (done < head.position && performance.now() < until) {
        const commit = commits.next().value as Commit;
        take(commit);
        done = commit.end;
      }
    });
    onProgress?.({ stage: 'Recalculating', done: done - after, total: head.position - after });
  }
  fold.advanceTo(head.position);
}

function checkpointOf(
  { since, checkpoint, publicKey }: VerifyOptions,
  head: Head,
  catalog: Catalog,
): CheckpointCheck | null {
  if (since === undefined) return checkpoint ? holdToCheckpoint(checkpoint, publicKey, head, catalog) : null;
  holdToHead(since, head, catalog);
  return { position: since.position, ...signerOfCheckpoint(since, publicKey) };
}

/** Nothing if another thread found a fault. Going through it all again in one thread then finds the first. */
async function readmit(
  { outline, listsWounds }: AuditSubject,
  options: VerifyOptions,
  catalog: Catalog,
  chain: ChainCheck,
  shared?: SharedDays,
): Promise<[Verification, Fold] | undefined> {
  const { head } = chain;
  const { since, from, to } = options;
  const wounds = new Wounds(catalog, chain, listsWounds ? 'upgrade' : isWhole(options) ? 'whole' : 'part');
  const checkpoint = checkpointOf(options, head, catalog);
  const [fold, coverage] = [new Fold(catalog), new Coverage(options)];
  const readmission = new Readmission(await loadValidator(), wounds);
  fold.advanceTo(since?.position ?? 0);
  fold.snapshots.store(outline?.snapshots ?? []);
  try {
    await eachCommit(fold, since?.position ?? 0, head, options, (commit) => {
      if (!coverage.takes(commit)) readmission.pass(commit);
      else if (!commit.isLive || (shared?.isMine(commit) ?? true)) readmission.admit(commit);
    });
  } catch (error) {
    if (shared && error instanceof VerificationFailure && (await shared.finish()) === undefined) return undefined;
    throw error;
  }
  const untimedElsewhere = shared ? await shared.finish() : 0;
  if (untimedElsewhere === undefined) return undefined;
  const verification: Verification = {
    position: head.position,
    hash: head.hash,
    ...coverage.counts,
    untimedMarks: readmission.untimedMarks + untimedElsewhere,
    rules: fold.knowledge(head.position).rules,
    wounds: wounds.list,
    snapshots: null,
    checkpoint,
    ...(!isWhole(options) && {
      scope: { chainFrom: (outline?.head.position ?? 0) + 1, since: since?.position, from, to },
    }),
  };
  return [verification, fold];
}

/**
 * Checks the chain and admits every commit again, in a catalog of its own. `then` may use that fold, which rests
 * on the records alone, before it is thrown away.
 */
export async function audit<T>(
  subject: AuditSubject,
  options: VerifyOptions,
  then: (verification: Verification, fold: Fold) => T | Promise<T>,
): Promise<T> {
  const workshop = new Workshop(subject, options);
  try {
    const { catalog } = workshop;
    const chain = await catalog.fill(() => checkChain(subject, catalog, options));
    const result =
      (await readmit(subject, options, catalog, chain, workshop.share(chain.head))) ??
      present(await readmit(subject, options, catalog, chain));
    return await then(...result);
  } catch (error) {
    throw explainSqliteError(error, 'The temporary file of the verification');
  } finally {
    await workshop.close();
  }
}

export function checkScope({ since, checkpoint, publicKey, from, to }: VerifyOptions): void {
  checkPeriod({ from, to });
  if (since === undefined) return;
  if (checkpoint ?? from ?? to) throw new Refusal('usage', '--since goes with neither --checkpoint, --from nor --to.');
  if (publicKey === undefined)
    throw new Refusal(
      'usage',
      '--since trusts whatever the checkpoint signs, so give --public-key to say whose it must be.',
    );
  signerOfCheckpoint(since, publicKey);
}
