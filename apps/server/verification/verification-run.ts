import { readFile } from 'node:fs/promises';
import { isObject } from '#events';
import type { Progress, RecordedVerification, Verification } from '#operations';
import { writeWhole } from './write-whole';

export interface VerificationRun {
  readonly state: 'none' | 'running' | 'passed' | 'failed';
  /** Who asked for it. */
  readonly by?: string;
  readonly startedAt?: string;
  readonly finishedAt?: string;
  readonly progress?: Progress;
  /** The head that it reached. */
  readonly position?: number;
  readonly hash?: string;
  /** Whether the ledger holds its result as an event. */
  readonly isRecorded?: boolean;
  /** Absent if another process ran it. */
  readonly result?: Verification;
  readonly failure?: {
    readonly message: string;
    readonly position?: number;
    readonly expected?: string;
    readonly found?: string;
  };
}

export const NO_RUN: VerificationRun = { state: 'none' };

function runOf({ outcome, actor, recordedAt, through, hash, failure }: RecordedVerification): VerificationRun {
  const run = { state: outcome, by: actor, finishedAt: recordedAt, position: through, hash, isRecorded: true };
  if (failure === undefined) return run;
  const { position, what } = failure;
  return { ...run, failure: { message: `Verification failed at position ${position}: ${what}`, position } };
}

/** A server's own failure stands until that server passes, since the fault may be in the cache that it answers from. */
export function laterOf(own: VerificationRun, recorded: RecordedVerification | null): VerificationRun {
  if (recorded === null || own.state === 'failed' || recorded.event <= (own.position ?? 0)) return own;
  const isOwn = own.isRecorded && recorded.outcome === 'passed' && recorded.through === own.position;
  return isOwn ? own : runOf(recorded);
}

/** The last run is kept in a file too: a ledger that has failed may take no event, and a reader may append none. */
export async function readRun(file: string): Promise<VerificationRun> {
  try {
    const run: unknown = JSON.parse(await readFile(file, 'utf8'));
    if (isObject(run) && (run['state'] === 'passed' || (run['state'] === 'failed' && isObject(run['failure']))))
      return run as unknown as VerificationRun;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return NO_RUN;
  }
  // It may have held a failure, which must not pass in silence.
  return { state: 'failed', failure: { message: 'The result of the last verification cannot be read. Verify again.' } };
}

export function writeRun(file: string, run: VerificationRun): Promise<void> {
  return writeWhole(file, JSON.stringify(run));
}
