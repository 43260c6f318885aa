import { Injectable } from '@nestjs/common';
import { addDays, DATE, type Day, epochOf, later, parseTypedTime, quoted, Refusal, suggestion } from '#events';
import type { Head } from '#ledger';
import type { Definition } from '#methodology';
import { Determinations } from '../fold/determinations';
import type { Fold } from '../fold/fold';
import type { Knowledge } from '../fold/knowledge';
import { lastPricedDay } from '../fold/last-priced-day';
import { Projector } from '../projector';

/** Which knowledge an answer is given from. The default is the official history at the head. */
export interface AsOf {
  /** A position, or an instant of recording: the answer is the one that the ledger gave then. */
  readonly knownAt?: string | number;
  /** As first published, ignoring restatements. */
  readonly published?: boolean;
}

/** Every answer says which position it used. */
export interface Answer {
  readonly position: number;
}

export interface Period {
  readonly from?: Day;
  readonly to?: Day;
}

/** How far past its last price or close the ledger will calculate provisional figures. */
const PROVISIONAL_DAYS = 31;

export function checkDay(day: Day | undefined, name: string): void {
  if (day !== undefined && !DATE.accepts(day))
    throw new Refusal('usage', `${quoted(day)} will not do for ${name}. Write ${DATE.expected}.`);
}

export function checkPeriod({ from, to }: Period): void {
  checkDay(from, '"from"');
  checkDay(to, '"to"');
  if (from && to && from > to) throw new Refusal('usage', `The period ends (${to}) before it starts (${from}).`);
}

/** Commits are atomic, so a position inside one stands for the ledger before it. */
export function headKnownAt({ catalog }: Fold, head: Head, knownAt: AsOf['knownAt']): Head {
  if (knownAt === undefined) return head;
  if (/^\d+$/.test(String(knownAt))) {
    if (Number(knownAt) <= head.position) return catalog.headAt(Number(knownAt));
    throw new Refusal('not-found', `The ledger has not reached position ${knownAt}: its head is ${head.position}.`);
  }
  const moment = parseTypedTime(String(knownAt));
  if (moment === undefined) {
    throw new Refusal(
      'usage',
      `${quoted(knownAt)} is neither a position nor an instant. Write, say, 1250 or 2024-03-22T18:00:00+01:00.`,
    );
  }
  const instant = new Date(epochOf(moment)).toISOString();
  if (instant <= (head.recordedAt ?? '')) return catalog.headAtTime(instant);
  throw new Refusal(
    'not-found',
    `The ledger has not reached ${knownAt}: its last event, at position ${head.position}, was recorded at ${head.recordedAt}.`,
  );
}

/** The ledger as one question sees it. */
export class Reading {
  readonly position: number;
  readonly determinations: Determinations;
  readonly firstPublished: Determinations;

  constructor(
    readonly fold: Fold,
    readonly head: Head,
    readonly published = false,
  ) {
    this.position = head.position;
    this.firstPublished = new Determinations(fold, head.position, 'published');
    this.determinations = published ? this.firstPublished : new Determinations(fold, head.position, 'official');
  }

  get knowledge(): Knowledge {
    return this.fold.knowledge(this.position);
  }

  definition(index: string): Definition {
    const { definitions } = this.knowledge;
    const withdrawn = (): Definition | undefined =>
      this.fold.references.withKey(`IndexDefined\n${index}`).findLast(({ position }) => position <= this.position) as
        Definition | undefined;
    const definition = this.knowledge.definition(index) ?? (this.published ? withdrawn() : undefined);
    if (definition) return definition;
    const names = definitions.map(({ fact }) => fact.index);
    const known =
      names.length > 0
        ? `It has ${names.slice(0, 30).join(', ')}.`
        : 'It has none yet: see `index-ledger define --help`.';
    throw new Refusal(
      'not-found',
      `The ledger has no index ${quoted(index)} at position ${this.position}. ${suggestion(index, names) || known}`.trim(),
    );
  }

  isRecorded(index: string, day: Day): boolean {
    return this.knowledge.isRecorded(index, day);
  }

  /** The position at which to fold an index's day: as first published is as known when that day was recorded. */
  positionFor(index: string, day: Day): number {
    if (!this.published || !this.isRecorded(index, day)) return this.position;
    return this.fold.catalog.endOfCommit(this.knowledge.visibility.cutoff(day, index) + 1);
  }

  /** The last day that the ledger knows anything about. */
  get lastActiveDay(): Day {
    return later(this.knowledge.lastClosed ?? '', lastPricedDay(this.knowledge));
  }

  checkReachable(day: Day): void {
    if (this.knowledge.isClosed(day)) return;
    const last = later(this.lastActiveDay, this.knowledge.firstDay);
    if (day > addDays(last, PROVISIONAL_DAYS))
      throw new Refusal(
        'not-found',
        `${day} is more than ${PROVISIONAL_DAYS} days past the ledger's last prices, of ${last}.`,
      );
  }
}

@Injectable()
export class Readings {
  constructor(private readonly projector: Projector) {}

  answer<T extends object>({ knownAt, published }: AsOf, query: (reading: Reading) => T): Promise<Answer & T> {
    return this.projector.read(({ fold, head }) => {
      const reading = new Reading(fold, headKnownAt(fold, head, knownAt), published);
      return { position: reading.position, ...query(reading) };
    });
  }
}
