import { Refusal } from '#events';
import { SALVAGE_ADVICE } from './remains';

const WRITTEN_OUTSIDE =
  'No release stores this, so something else wrote to the store. Keep the ledger as evidence, and take the history before this commit from it with `export --known-at`.';

/** What `verify` holds a ledger to, and what to do if it fails. */
const RULES = {
  chain: [
    'Each record follows the one before, and matches its hash.',
    `The store was damaged or edited. Keep it as evidence. ${SALVAGE_ADVICE}`,
  ],
  checkpoint: [
    'The ledger holds the head that was signed.',
    'Check that this is the right ledger, checkpoint and key. If so, it was cut short or rewritten: restore a copy that holds the checkpoint.',
  ],
  record: ['Each record has the form, actor, source, stream and time that the ledger gives it.', WRITTEN_OUTSIDE],
  import: ['Each fact is one that `import` admits at that position.', WRITTEN_OUTSIDE],
  correction: ['Each correction is one that `correct` or `upgrade` makes at that position.', WRITTEN_OUTSIDE],
  'four-eyes': ['A proposal shows what its lines do, and a second person decides on it, once.', WRITTEN_OUTSIDE],
  keys: ['A key is issued under a free name, and only one in use is revoked.', WRITTEN_OUTSIDE],
  'close-time': ['A day is closed only once it is over.', WRITTEN_OUTSIDE],
  'mark-time': ['A live mark is on a 15 s mark, and is recorded as it falls due.', WRITTEN_OUTSIDE],
  determination: ['Each figure follows from the events before it.', WRITTEN_OUTSIDE],
  cache: ['The caches hold what the events give.', 'The events are sound: `index-ledger rebuild` mends the cache.'],
} as const;

export type VerifiedRule = keyof typeof RULES;

/** The first place at which a ledger is not what it must be. */
export class VerificationFailure extends Refusal {
  constructor(
    readonly position: number,
    readonly what: string,
    readonly expected: string,
    readonly found: string,
    readonly rule: VerifiedRule = 'chain',
    readonly remedy: string = RULES[rule][1],
  ) {
    super(
      'verification-failed',
      [
        `Verification failed at position ${position}: ${what}`,
        `  expected: ${expected}`,
        `  found:    ${found}`,
        `  rule:     ${rule}. ${RULES[rule][0]}`,
        `  next:     ${remedy}`,
      ].join('\n'),
    );
  }
}
