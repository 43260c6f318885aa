import type { Draft } from '#events';
import { CutSources } from './cut-sources';
import { EMPTY_HEAD, hashOf, type Head, headOf, type LedgerRecord } from './record';
import { VerificationFailure } from './verification-failure';

/** Chains drafts onto `head` as one commit. Lazy, so that a commit may be larger than memory. */
export function* chainCommit(head: Head, drafts: Iterable<Draft>, actor: string, now: number): Generator<LedgerRecord> {
  // Each commit is later than the last, whatever the host's clock does, so that an instant names one position for ever.
  const earliest = head.recordedAt === null ? now : Date.parse(head.recordedAt) + 1;
  const recordedAt = new Date(Math.max(now, earliest)).toISOString();
  let previous = head;
  const link = (draft: Draft, endsCommit: boolean): LedgerRecord => {
    const unhashed = { ...draft, position: previous.position + 1, recordedAt, actor, endsCommit };
    const record = { ...unhashed, hash: hashOf(previous.hash, unhashed) };
    previous = headOf(record);
    return record;
  };
  let waiting: Draft | undefined;
  for (const draft of drafts) {
    if (waiting) yield link(waiting, false);
    waiting = draft;
  }
  if (waiting) yield link(waiting, true);
}

/** Checks records one by one, from the first. */
export class ChainCheck {
  head: Head = EMPTY_HEAD;
  private insideCommit = false;

  /** Whoever checks a chain must see that the wounds in `cutSources` are on record. */
  constructor(readonly cutSources = new CutSources()) {}

  /** One that goes on from here by itself. */
  copy(): ChainCheck {
    return Object.assign(new ChainCheck(this.cutSources), { head: this.head, insideCommit: this.insideCommit });
  }

  accept(record: LedgerRecord): void {
    const position = this.head.position + 1;
    if (record.position !== position) {
      throw new VerificationFailure(
        position,
        'an event is missing or out of place.',
        `position ${position}`,
        `position ${record.position}`,
      );
    }
    const hash = hashOf(this.head.hash, record);
    if (record.hash !== hash && !this.cutSources.explain(this.head.hash, record)) {
      throw new VerificationFailure(position, `the ${record.type} record does not match its hash.`, hash, record.hash);
    }
    const before = this.head.recordedAt ?? '';
    if (this.insideCommit ? record.recordedAt !== before : record.recordedAt <= before) {
      const expected = this.insideCommit ? before : `later than ${before}`;
      throw new VerificationFailure(position, 'the time of recording is out of order.', expected, record.recordedAt);
    }
    this.head = headOf(record);
    this.insideCommit = !record.endsCommit;
  }

  finish(): Head {
    if (this.insideCommit) {
      throw new VerificationFailure(
        this.head.position + 1,
        'the last commit is cut short.',
        'the rest of the commit',
        'the end',
      );
    }
    return this.head;
  }
}
