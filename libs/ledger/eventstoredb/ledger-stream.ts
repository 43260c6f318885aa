import type { EventData, RecordedEvent } from '@eventstore/db-client';
import { isObject, Refusal } from '#events';
import { type Head, lastPositionOf, type LedgerRecord } from '../record';
import { SALVAGE_ADVICE } from '../remains';
import type { Access } from '../store';
import type { Address } from './address';
import { type Connection, NO_REVISION } from './connection';
import { Demand } from './demand';
import { LostHistory } from './failures';
import { HeardEvents } from './heard-events';
import { closesAppend, createdEvent, decode, foreignEvent, reachOf, RecordJoiner, type Reserved } from './layout';
import { firstRevision } from './search';

/** The ledger's head, and the revision of the event that says so. */
export interface Tip {
  readonly head: Head;
  readonly revision: number;
  readonly reserved?: Reserved;
}

/** Stream metadata that hides events. Deleting a stream sets the first. */
const TRUNCATIONS = ['$tb', '$maxCount', '$maxAge'];

const TIPS_REMEMBERED = 64;
/** To read this many events again costs less than to search for the right one. */
const NEAR_EVENTS = 128;
/** For how many reads of the head another writer is reckoned with, once it has got in before an append. */
const CONTESTED_READS = 8;

/** Reads and extends the ledger's own stream, and reads through it the staged streams that it has published. */
export class LedgerStream {
  /** The highest revision seen so far. */
  revision = 0;
  private heard = new HeardEvents();
  readonly demand = new Demand();
  /** The last tips seen, in order. A read usually starts at one of them, and an append at the last. */
  private recent: Tip[] = [];
  private contestedReads = 0;
  private appendedThrough: number | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly address: Address,
  ) {}

  /** Makes sure that the stream is a ledger which this release can read, from its first event on. */
  async open(access: Access): Promise<void> {
    const { stream, description } = this.address;
    if ((await this.connection.last(stream)) === undefined) {
      // A deleted stream reads as a missing one, and would accept a new first event.
      const metadata: unknown = (await this.connection.last(`$$${stream}`))?.data;
      if (isObject(metadata) && TRUNCATIONS.some((key) => metadata[key])) {
        throw new LostHistory(description, `${stream} was deleted, or is set to be truncated`);
      }
      if (access !== 'create') {
        throw new Refusal(
          'not-found',
          `There is no ledger at ${description}. Import facts to start one, or name another with --ledger.`,
        );
      }
      await this.connection.append(stream, NO_REVISION, [createdEvent()]);
    }
    const first = await this.connection.at(stream, 0);
    if (decode(first, description).kind !== 'marker') throw foreignEvent(first, description);
  }

  async tip(): Promise<Tip> {
    this.demand.noteRead();
    const { stream, description } = this.address;
    const seen = this.revision;
    const event = (await this.lastByReadingOn()) ?? (await this.connection.last(stream));
    if (event === undefined) throw new LostHistory(description, `${stream} was deleted or truncated`);
    const revision = Number(event.revision);
    if (revision < seen) {
      // Other writers may take the stream past that revision again, with other events.
      [this.recent, this.heard] = [[], new HeardEvents()];
      throw new Refusal(
        'storage',
        `${description} has gone back from event ${seen} to event ${revision}. If it was put back to an older copy, start index-ledger again. This machine's cache may hold what is gone. ${SALVAGE_ADVICE}`,
      );
    }
    return this.tipOf(event);
  }

  /** Each tip after a revision as a subscription brings it. What leads to it is kept for the catch-up. */
  async *tipsAfter(revision: number, stop: AbortSignal): AsyncGenerator<Tip> {
    for await (const event of this.connection.follow(this.address.stream, revision, stop)) {
      this.heard.add(event);
      if (closesAppend(event)) yield this.tipOf(event);
    }
  }

  /** The last tip seen if its head is at this position, for an append that will find out whether it is stale. */
  async tipAt(position: number): Promise<Tip> {
    const last = this.recent.at(-1);
    return last?.head.position === position ? last : this.tip();
  }

  /** Appends events that end with a marker. It gives the new tip, or nothing if the stream has moved on from `tip`. */
  async extend(tip: Tip, events: EventData[], marked: Omit<Tip, 'revision'>): Promise<Tip | undefined> {
    const isStored = await this.connection.append(this.address.stream, tip.revision, events);
    if (!isStored || tip.revision !== (this.appendedThrough ?? tip.revision)) this.contestedReads = CONTESTED_READS;
    if (!isStored) return undefined;
    this.appendedThrough = tip.revision + events.length;
    return this.remembered({ ...marked, revision: this.appendedThrough });
  }

  async *recordsAfter(position: number, through?: Head): AsyncGenerator<LedgerRecord> {
    const tip = this.recent.find(({ head }) => head.hash === through?.hash) ?? (await this.tip());
    if (position >= tip.head.position) return;
    const first = await this.startAfter(position, tip);
    // Only a catch-up gives `through`. Anything else, `verify` above all, must see what the server has now.
    const heard = through && this.heard.between(first, tip.revision);
    yield* this.records(heard ?? this.connection.range(this.address.stream, first, tip.revision), position);
  }

  /**
   * Beside another writer, one call fetches the head and what leads to it: the time between reading and appending decides
   * who wins. It gives nothing unless it surely reached the end, and then the last event is asked for as usual.
   */
  private async lastByReadingOn(): Promise<RecordedEvent | undefined> {
    if (this.contestedReads === 0) return undefined;
    this.contestedReads -= 1;
    const events = await this.connection.from(this.address.stream, this.revision, NEAR_EVENTS);
    events.forEach((event) => this.heard.add(event));
    const last = events.at(-1);
    return last && closesAppend(last) && events.length < NEAR_EVENTS ? last : undefined;
  }

  private tipOf(event: RecordedEvent): Tip {
    const marker = decode(event, this.address.description);
    if (marker.kind !== 'marker') throw foreignEvent(event, this.address.description);
    return this.remembered({ head: marker.head, revision: Number(event.revision), reserved: marker.reserved });
  }

  private remembered(tip: Tip): Tip {
    this.revision = Math.max(this.revision, tip.revision);
    const isNew = tip.revision > (this.recent.at(-1)?.revision ?? NO_REVISION);
    if (isNew && this.recent.push(tip) > TIPS_REMEMBERED) this.recent.shift();
    return tip;
  }

  /** A revision at or shortly before the first event that speaks of a later position. */
  private async startAfter(position: number, { revision: last }: Tip): Promise<number> {
    if (position <= 0) return 0;
    const known = this.recent.findLast(({ head }) => head.position <= position);
    const isNear = known && (known.head.position === position || last - known.revision <= NEAR_EVENTS);
    return isNear ? known.revision + 1 : this.locate(this.address.stream, last, position);
  }

  private async *records(
    source: AsyncIterable<RecordedEvent> | RecordedEvent[],
    after: number,
  ): AsyncGenerator<LedgerRecord> {
    const { description } = this.address;
    const joiner = new RecordJoiner();
    for await (const event of source) {
      const decoded = decode(event, description);
      if (decoded.kind === 'part') {
        const record = lastPositionOf(decoded.header) > after && joiner.add(decoded);
        if (record) yield record;
      } else if (event.streamId !== this.address.stream) {
        throw foreignEvent(event, description);
      } else if (decoded.staged && decoded.head.position > after) {
        const { stream: staged, events } = decoded.staged;
        const first = decoded.staged.after >= after ? 0 : await this.locate(staged, events - 1, after);
        yield* this.records(this.connection.range(staged, first, events - 1), after);
      }
    }
  }

  /** The first event that speaks of a position after this one. */
  private locate(stream: string, last: number, position: number): Promise<number> {
    return firstRevision(last, async (revision) => {
      return reachOf(decode(await this.connection.at(stream, revision), this.address.description)) > position;
    });
  }
}
