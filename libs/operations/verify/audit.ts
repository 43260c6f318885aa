import { setImmediate as breathe } from 'node:timers/promises';
import { type Day, DETERMINATION_TYPES, FACT_TYPES, type RulesVersion, type Wound } from '#events';
import { ChainCheck, explainSqliteError, type Head, type LedgerRecord, VerificationFailure } from '#ledger';
import { Catalog, Fold, inBatches, indexRecords, type RecordLookup, UnreadableRecord } from '#projections';
import { type CheckpointCheck, holdToCheckpoint, type SignedCheckpoint } from '../checkpoint/checkpoint';
import { loadValidator } from '../intake/sources';
import type { WithProgress } from '../progress';
import { type Commit, commitsOf } from './commit';
import { Readmission } from './readmission';
import { RecordForms } from './record-form';
import { Wounds } from './wounds';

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
  /** Of the marks, those recorded while the host's clock was behind the ledger's, so that their timing is not proved. */
  readonly untimedMarks: number;
  readonly corrections: number;
  /** The rules in force at that position. */
  readonly rules: RulesVersion;
  /** What the first release stored wrongly, and an upgrade put on record. */
  readonly wounds: readonly Wound[];
  /** How many snapshots the cache held; null for an export, which has no cache. */
  readonly snapshots: number | null;
  readonly checkpoint: CheckpointCheck | null;
}

export interface AuditSubject {
  readonly records: AsyncIterable<LedgerRecord>;
  /** The last position, for showing progress. */
  readonly size: () => number | undefined;
  readonly local?: RecordLookup;
  /** For an upgrade: wounds are listed although they are not on record yet. */
  readonly listsWounds?: boolean;
}

async function checkChain(
  { records, size }: AuditSubject,
  catalog: Catalog,
  { onProgress }: WithProgress,
): Promise<ChainCheck> {
  const [chain, forms] = [new ChainCheck(), new RecordForms()];
  async function* chained(): AsyncGenerator<LedgerRecord> {
    for await (const record of records) {
      chain.accept(record);
      forms.check(record);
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

/** It gives the number of commits. */
async function readmit(
  fold: Fold,
  head: Head,
  readmission: Readmission,
  { onProgress }: WithProgress,
): Promise<number> {
  const commits = commitsOf(fold, head.position);
  let count = 0;
  for (let done = 0; done < head.position; await breathe()) {
    fold.catalog.reading(() => {
      for (
        const until = performance.now() + MILLISECONDS_BETWEEN_BREATHS;
        done < head.position && performance.now() < until;
        count++
      ) {
        const commit = commits.next().value as Commit;
        readmission.admit(commit);
        done = commit.end;
      }
    });
    onProgress?.({ stage: 'Recalculating', done, total: head.position });
  }
  fold.advanceTo(head.position);
  return count;
}

type Counts = Pick<
  Verification,
  'facts' | 'determinations' | 'closedDays' | 'firstDay' | 'lastDay' | 'restatedDays' | 'marks'
>;

function countsOf({ catalog, chronicle: { closes }, position }: Fold): Counts {
  return {
    facts: catalog.countOf(FACT_TYPES, position),
    determinations: catalog.countOf(DETERMINATION_TYPES, position),
    closedDays: closes.length,
    firstDay: closes[0]?.day ?? null,
    lastDay: closes.at(-1)?.day ?? null,
    restatedDays: catalog.countOf(['DayRestated'], position),
    marks: catalog.countOf(['LevelsPublished'], position),
  };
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
  const catalog = Catalog.temporary(subject.local);
  try {
    const chain = await checkChain(subject, catalog, options);
    const { head } = chain;
    const wounds = new Wounds(catalog, chain, subject.listsWounds ?? false);
    const checkpoint = options.checkpoint
      ? holdToCheckpoint(options.checkpoint, options.publicKey, head, catalog)
      : null;
    const fold = new Fold(catalog);
    const readmission = new Readmission(await loadValidator(), wounds);
    const verification: Verification = {
      position: head.position,
      hash: head.hash,
      commits: await readmit(fold, head, readmission, options),
      ...countsOf(fold),
      untimedMarks: readmission.untimedMarks,
      corrections: fold.chronicle.corrections.length,
      rules: fold.knowledge(head.position).rules,
      wounds: wounds.list,
      snapshots: null,
      checkpoint,
    };
    return await then(verification, fold);
  } catch (error) {
    throw explainSqliteError(error, 'The temporary file of the verification');
  } finally {
    catalog.close();
  }
}
