import { FIRST_RULES, plural, type Wound, woundOf } from '#events';
import { type ChainCheck, eventOf, VerificationFailure } from '#ledger';
import type { Catalog } from '#projections';
import type { Commit } from './commit';

const WAY_BACK =
  'The first release could store this by a fault of its own. If it did, `index-ledger upgrade --restate --record-wounds` puts that on record and mends the figures: see docs/upgrading.md.';

function withWayBack({ position, what, expected, found, rule }: VerificationFailure): VerificationFailure {
  return new VerificationFailure(position, what, expected, found, rule, WAY_BACK);
}

/**
 * What the first release stored wrongly. A wound passes only in a commit under rules 1, and only if the upgrade that
 * leaves those rules records exactly the wounds that are found, or if that upgrade is the one now asking.
 */
export class Wounds {
  private readonly found: Wound[] = [];
  /** Wounds before this position are to be recorded there. */
  private readonly recordedAt: number;
  /** A verification of a part does not meet every wound, and takes their list from the record. */
  private readonly onRecord: readonly Wound[] | undefined;

  constructor(catalog: Catalog, { head, cutSources }: ChainCheck, purpose: 'whole' | 'part' | 'upgrade') {
    const recorded = catalog.entriesOfType('WoundRecorded', head.position);
    this.recordedAt = purpose === 'upgrade' ? Infinity : (recorded[0]?.commitStart ?? 0);
    if (purpose === 'part') this.onRecord = recorded.map(({ position }) => woundOf(eventOf(catalog.record(position))));
    for (const { hashed, first, last, records } of cutSources.found) {
      const what = 'the source of this record was stored with half a character, so it does not match its hash.';
      if (last >= this.recordedAt)
        throw withWayBack(new VerificationFailure(first, what, JSON.stringify(hashed), catalog.record(first).source));
      const codeUnits = Array.from({ length: hashed.length }, (_, place) => hashed.charCodeAt(place));
      const sentence = `The source of ${plural(records, 'record')} held half a character, which the store could not keep. Their hashes hold with it put back.`;
      this.found.push({ kind: 'text', first, last, records, codeUnits, sentence });
    }
  }

  get list(): Wound[] {
    return [...(this.onRecord ?? this.found)];
  }

  /** Takes a commit's failure as a wound, or throws it. */
  take(commit: Commit, failure: VerificationFailure): void {
    const { rule, position, what, expected, found } = failure;
    const kind = rule === 'mark-time' ? 'late-mark' : 'figure';
    const place = this.found.findIndex((wound) => wound.kind === kind);
    // A proposal that was worked out from wrong figures shows wrong figures.
    const isWound = rule === 'determination' || rule === 'mark-time' || (rule === 'four-eyes' && place >= 0);
    const isUpgrade = commit.entries.some(({ role }) => role === 'rules');
    if (commit.rules !== FIRST_RULES || isUpgrade || !isWound) throw failure;
    if (commit.start >= this.recordedAt) throw withWayBack(failure);
    const sentence = `At position ${position}, ${what} Expected: ${expected}. Found: ${found}.`;
    const sofar = this.found[place] ?? { kind, first: position, last: position, records: 0, sentence };
    this.found[place < 0 ? this.found.length : place] = { ...sofar, last: position, records: sofar.records + 1 };
  }
}
