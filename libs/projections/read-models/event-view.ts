import {
  businessTimeOf,
  canonicalJson,
  CHANGE_TYPES,
  type Fact,
  factOf,
  type FactsImported,
  isObservationType,
  kebabCase,
  type LevelsPublished,
  observationId,
  positionInId,
  present,
  rowAt,
  streamOf,
  type Treatment,
} from '#events';
import { eventOf, type LedgerRecord } from '#ledger';
import type { Entry } from '../catalog/catalog';
import type { EntryRole } from '../catalog/entry';
import { DayMarks } from '../fold/day-marks';
import { whySetAside } from './event-disregard';
import type { Reading } from './reading';

export type Family = 'fact' | 'determination' | 'correction' | 'administration';

/** A compensating event, as seen from the event that it corrects. */
export interface CorrectedBy {
  readonly position: number;
  readonly id: string;
  readonly correction: string;
  readonly treatment: Treatment;
  readonly reason: string;
  readonly actor: string;
}

export interface EventView {
  readonly position: number;
  readonly id: string;
  readonly type: string;
  readonly family: Family;
  readonly stream: string;
  /** Business time: a date, an instant, or empty. */
  readonly time: string;
  readonly recordedAt: string;
  readonly actor: string;
  /** The file or feed that it came from, with its line there and the SHA-256 of that file. */
  readonly source: string;
  readonly line?: number;
  readonly sourceSha256?: string;
  /** Of the record that holds it, which for a price holds others too. */
  readonly hash: string;
  readonly data: Readonly<Record<string, unknown>>;
  /** Why the calculation ignores it, if it does: for its time, or since a correction cancelled or replaced it. */
  readonly disregarded?: string;
  /** For a compensating event: the position of the version that it supersedes. */
  readonly corrects?: number;
  readonly correctedBy: readonly CorrectedBy[];
  /** For a determination that is no longer official: the correction that took its place. */
  readonly supersededBy?: string;
}

const FAMILIES: Readonly<Record<EntryRole, Family>> = {
  ticks: 'fact',
  daily: 'fact',
  reference: 'fact',
  correction: 'correction',
  decided: 'determination',
  day: 'determination',
  mark: 'determination',
  rules: 'administration',
  other: 'administration',
};

interface Loaded {
  readonly record: LedgerRecord;
  readonly sourceSha256: string | undefined;
}

/** Presents stored events, reading each record once. */
export class EventViews {
  private readonly loaded = new Map<number, Loaded>();

  constructor(private readonly reading: Reading) {}

  at(position: number, entry: Entry = present(this.reading.fold.catalog.entry(position))): EventView {
    const { record, sourceSha256 } = this.load(entry);
    const { type, recordedAt, actor, source, hash } = record;
    const common = { position, type, family: FAMILIES[entry.role], recordedAt, actor, source, sourceSha256, hash };
    if (isObservationType(type)) {
      const { observation, line } = rowAt(
        type,
        this.reading.fold.tape.open(entry.position).pack,
        position - entry.position,
      );
      const fact = factOf(observation);
      const { type: _, ...data } = fact;
      const disregarded = whySetAside(this.reading, fact, position, position);
      const id = observationId(observation, position);
      return {
        ...common,
        id,
        stream: streamOf(fact),
        time: businessTimeOf(fact),
        line,
        data,
        disregarded,
        correctedBy: this.correctionsAfter(position, position),
      };
    }
    const { line, ...data } = JSON.parse(record.data) as { id?: string; line?: number; origin?: number; fact?: Fact };
    const origin = data.origin ?? position;
    const isChange = CHANGE_TYPES.includes(type);
    const fact = isChange ? data.fact : entry.role === 'reference' ? ({ type, ...data } as Fact) : undefined;
    const earlier = this.reading.fold.corrected.lastAmendmentOf(origin, position - 1)?.position ?? data.origin;
    return {
      ...common,
      id: data.id ?? `${kebabCase(type)}-${position}`,
      stream: record.stream,
      time: record.time,
      line,
      data,
      disregarded: fact && whySetAside(this.reading, fact, position, origin),
      corrects: isChange ? earlier : undefined,
      correctedBy: this.correctionsAfter(origin, position),
      supersededBy: this.supersededBy(entry),
    };
  }

  withId(id: string): EventView | undefined {
    const { fold, position: head } = this.reading;
    const position = fold.catalog.positionOfId(id, head) ?? positionInId(id) ?? 0;
    const event = position >= 1 && position <= head ? this.at(position) : undefined;
    return event?.id === id ? event : undefined;
  }

  private supersededBy(entry: Entry): string | undefined {
    const { determinations, fold, position: head, published } = this.reading;
    const { role, position, lastDay: day } = entry;
    if (role === 'day' || role === 'decided') return determinations.supersededBy(position, day);
    if (role !== 'mark' || published) return undefined;
    const { levels } = eventOf<LevelsPublished>(this.load(entry).record);
    const differsAt = (known: number): boolean => {
      const mark = new DayMarks(fold, known, day).at(entry.lastStamp ?? 0, entry);
      return levels.some((level) => canonicalJson(mark.official(level.index)) !== canonicalJson(level));
    };
    const since = fold.chronicle.corrections.filter(
      (each) => each.treatment === 'restate' && each.position > position && each.position <= head,
    );
    if (since.length === 0 || !differsAt(head)) return undefined;
    return since.find((each) => differsAt(fold.catalog.endOfCommit(each.position)))?.id;
  }

  private correctionsAfter(origin: number, after: number): CorrectedBy[] {
    const { corrected, chronicle, catalog } = this.reading.fold;
    return corrected.changesOf(origin, this.reading.position).flatMap(({ position, id, correction, treatment }) => {
      if (position <= after) return [];
      const { reason } = present(chronicle.corrections.find((each) => each.id === correction));
      return { position, id, correction, treatment, reason, actor: present(catalog.entry(position)).actor };
    });
  }

  private load(entry: Entry): Loaded {
    const known = this.loaded.get(entry.position);
    if (known) return known;
    const { catalog } = this.reading.fold;
    const record = catalog.record(entry.position);
    const receiptType = entry.role === 'correction' ? 'CorrectionMade' : 'FactsImported';
    const [receipt] = catalog.entriesOfType(receiptType, catalog.endOfCommit(entry.position), entry.commitStart - 1);
    const files = receipt ? eventOf<Pick<FactsImported, 'files'>>(catalog.record(receipt.position)).files : [];
    const loaded = { record, sourceSha256: files.find(({ name }) => name === record.source)?.sha256 };
    this.loaded.set(entry.position, loaded);
    return loaded;
  }
}
