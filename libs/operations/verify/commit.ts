import { FIRST_RULES, present, type RulesVersion } from '#events';
import { eventOf, type Head, lastPositionOf, type LedgerRecord } from '#ledger';
import type { Current, Entry, Fold } from '#projections';

/** What the writer may add at the end of any commit, whatever the use case. */
const TRAILERS: ReadonlySet<string> = new Set(['RequestAccepted', 'RollbackNoticed']);
const ENTRIES_PER_READ = 100;

/** A stored commit, and the ledger as its use case found it. */
export class Commit implements Current {
  readonly start: number;
  readonly end: number;
  readonly actor: string;
  /** What its use case stored, and what the writer added. */
  readonly entries: readonly Entry[];
  readonly trailers: readonly Entry[];
  private before: Head | undefined;
  private lastRead: LedgerRecord | undefined;

  constructor(
    readonly fold: Fold,
    all: readonly Entry[],
  ) {
    ({ position: this.start, actor: this.actor } = present(all[0]));
    this.end = lastPositionOf(present(all.at(-1)));
    const isTrailer = ({ type }: Entry): boolean => TRAILERS.has(type) || (type === 'RulesAdopted' && this.start === 1);
    const count = all.findLastIndex((entry) => !isTrailer(entry)) + 1;
    this.entries = all.slice(0, count);
    this.trailers = all.slice(count);
  }

  /** Whether it holds only a feed's ticks or a mark, which change nothing that the fold keeps in memory. */
  get isLive(): boolean {
    return (
      this.entries.every(({ role }) => role === 'ticks' || role === 'mark') &&
      this.trailers.every(({ role }) => role === 'other')
    );
  }

  get head(): Head {
    return (this.before ??= this.fold.catalog.headAt(this.start - 1));
  }

  get rules(): RulesVersion {
    const founding = this.trailers.find(({ role }) => role === 'rules');
    if (founding) return Number(this.event<{ rules: string }>(founding).rules) as RulesVersion;
    return this.start === 1 ? FIRST_RULES : this.fold.chronicle.rulesAt(this.start - 1);
  }

  /** Milliseconds since 1970. */
  get recordedAt(): number {
    return Date.parse(this.record(this.start).recordedAt);
  }

  record(position: number): LedgerRecord {
    return this.lastRead?.position === position ? this.lastRead : (this.lastRead = this.fold.catalog.record(position));
  }

  event<Event>({ position }: Entry): Event {
    return eventOf(this.record(position));
  }
}

export function* commitsOf(fold: Fold, start: number, through: number): Generator<Commit> {
  let waiting: Entry[] = [];
  for (let after = start; after < through;) {
    for (const entry of fold.catalog.entriesBetween(after, through, ENTRIES_PER_READ)) {
      if (entry.commitStart === entry.position && waiting.length > 0) {
        yield new Commit(fold, waiting);
        waiting = [];
      }
      waiting.push(entry);
      after = lastPositionOf(entry);
    }
  }
  if (waiting.length > 0) yield new Commit(fold, waiting);
}
