import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  BACKWARDS,
  END,
  type EndPoint,
  type EventData,
  NO_STREAM,
  NotLeaderError,
  type ReadStreamOptions,
  type RecordedEvent,
  type ResolvedEvent,
  START,
  StreamNotFoundError,
  WrongExpectedVersionError,
} from '@eventstore/db-client';
import { present, Refusal } from '#events';
import type { Address } from './address';
import { diagnose } from './diagnosis';
import { AccessDenied, lastingFailure, LostHistory, OutcomeUnknown, unreachable } from './failures';
import { Link } from './link';

/** The revision of a stream that has no events. */
export const NO_REVISION = -1;

const FIRST_PAUSE_MS = 5;
const LONGEST_PAUSE_MS = 500;

/** The server said nothing for as long as the address allows. */
class Silence extends Error {}

/** A run of failures with no success between them. */
interface Outage {
  readonly since: number;
  readonly pause: number;
}

type Call = AsyncIterable<ResolvedEvent> & { on(event: 'error', listener: () => void): unknown };

/** Reads and appends on the cluster's leader. Each is tried again after a failure, and ends within a bounded time. */
export class Connection {
  private link: Link | undefined;
  private leader: EndPoint | undefined;
  private hasBeenAnswered = false;
  private readonly retiring = new Set<Promise<void>>();
  private readonly cancellers = new Set<() => void>();
  private readonly closing = new AbortController();

  constructor(private readonly address: Address) {
    setMaxListeners(0, this.closing.signal);
  }

  /** The stream's last event, if it has one. */
  last(stream: string): Promise<RecordedEvent | undefined> {
    return this.one(stream, { direction: BACKWARDS, fromRevision: END });
  }

  /** The event at a revision that the stream is known to have reached. */
  async at(stream: string, revision: number): Promise<RecordedEvent> {
    const event = await this.one(stream, { fromRevision: BigInt(revision) });
    if (event?.revision !== BigInt(revision)) throw this.missing(stream, revision);
    return event;
  }

  /** What there is from a revision on, up to so many events. */
  from(stream: string, revision: number, maxCount: number): Promise<RecordedEvent[]> {
    return this.some(stream, { fromRevision: BigInt(revision), maxCount });
  }

  /** Every event from revision `first` to `last`. After a failure it reads on from where it was. */
  async *range(stream: string, first: number, last: number): AsyncGenerator<RecordedEvent> {
    let outage: Outage | undefined;
    for (let next = first; next <= last;) {
      const link = this.currentLink();
      try {
        for await (const event of this.read(link, stream, { fromRevision: BigInt(next), maxCount: last - next + 1 })) {
          if (event.revision !== BigInt(next)) break;
          outage = undefined;
          next += 1;
          yield event;
        }
        if (next <= last) throw this.missing(stream, next);
      } catch (error) {
        outage = await this.recover(link, error, outage);
      }
    }
  }

  /** Whatever is left of a stream, or of the server's whole log, in which an event may come twice. */
  async *scan(stream?: string): AsyncGenerator<RecordedEvent> {
    let last: RecordedEvent | undefined;
    const rest = (link: Link): AsyncIterable<RecordedEvent> => {
      if (stream !== undefined) return this.read(link, stream, { fromRevision: last ? last.revision + 1n : START });
      const call = link.readAll({ fromPosition: last?.position ?? START, requiresLeader: true });
      return this.eventsOf(call, () => call.cancel(), this.closing.signal);
    };
    for (let outage: Outage | undefined; ;) {
      const link = this.currentLink();
      try {
        for await (const event of rest(link)) {
          if (event.id !== last?.id) outage = undefined;
          yield (last = event);
        }
        return;
      } catch (error) {
        outage = await this.recover(link, error, outage);
      }
    }
  }

  /** The events after a revision as they arrive, until the subscription fails, goes quiet or is stopped. */
  async *follow(stream: string, after: number, stop: AbortSignal): AsyncGenerator<RecordedEvent> {
    const link = this.currentLink();
    const call = link.subscribeToStream(stream, { fromRevision: BigInt(after), requiresLeader: true });
    try {
      yield* this.eventsOf(call, () => call.unsubscribe(), stop);
    } catch (error) {
      if (!(error instanceof Silence) && !stop.aborted) this.giveUpOn(link, error);
    }
  }

  /**
   * Appends after exactly this revision, and is false if another writer got there first. A repeat carries the same
   * ids at the same revision, which the server answers as it did the first, without storing it again.
   */
  async append(stream: string, after: number, events: EventData[]): Promise<boolean> {
    const expectedRevision = after === NO_REVISION ? NO_STREAM : BigInt(after);
    let mayBeStored = false;
    try {
      return await this.persistently(async (link) => {
        try {
          const answer = link.appendToStream(stream, events, { expectedRevision, requiresLeader: true });
          await this.timed(answer, this.closing.signal);
          return true;
        } catch (error) {
          if (error instanceof WrongExpectedVersionError) return false;
          // A leader that is deposed in mid-write also answers "not leader", so that answer settles nothing.
          mayBeStored ||= this.closing.signal.aborted || !lastingFailure(error, this.address.description);
          throw error;
        }
      });
    } catch (error) {
      throw mayBeStored && error instanceof Refusal ? new OutcomeUnknown(error) : error;
    }
  }

  /** The server frees the room at its next scavenge. */
  async delete(stream: string): Promise<void> {
    try {
      await this.persistently((link) =>
        this.timed(link.deleteStream(stream, { requiresLeader: true }), this.closing.signal),
      );
    } catch (error) {
      if (!(error instanceof AccessDenied)) throw error;
      const remedy = "That takes an admin: put an admin's name and password in the address.";
      throw new Refusal('forbidden', `${this.address.description} does not let this user delete ${stream}. ${remedy}`);
    }
  }

  async close(): Promise<void> {
    this.closing.abort(new Refusal('storage', `${this.address.description} has been closed.`));
    this.cancellers.forEach((cancel) => cancel());
    if (this.link) this.giveUpOn(this.link);
    await Promise.all(this.retiring);
  }

  private async one(stream: string, options: ReadStreamOptions): Promise<RecordedEvent | undefined> {
    return (await this.some(stream, { ...options, maxCount: 1 }))[0];
  }

  private some(stream: string, options: ReadStreamOptions): Promise<RecordedEvent[]> {
    return this.persistently(async (link) => {
      const found: RecordedEvent[] = [];
      for await (const event of this.read(link, stream, options)) found.push(event);
      return found;
    });
  }

  private async *read(link: Link, stream: string, options: ReadStreamOptions): AsyncGenerator<RecordedEvent> {
    const call = link.readStream(stream, { ...options, requiresLeader: true });
    try {
      yield* this.eventsOf(call, () => call.cancel(), this.closing.signal);
    } catch (error) {
      if (!(error instanceof StreamNotFoundError)) throw error;
    }
  }

  /** The client gives reads no deadline, and leaves a call open when its reader walks away. */
  private async *eventsOf(call: Call, end: () => Promise<void>, stop: AbortSignal): AsyncGenerator<RecordedEvent> {
    const cancel = (): void => {
      this.cancellers.delete(cancel);
      end().catch(() => undefined);
    };
    this.cancellers.add(cancel);
    // Failures reach the loop below. One that comes after the loop has ended would otherwise end the process.
    call.on('error', () => undefined);
    const events = call[Symbol.asyncIterator]();
    try {
      for (;;) {
        const { done, value } = await this.timed(events.next(), stop);
        if (done) return;
        yield present(value.event, 'the event');
      }
    } finally {
      cancel();
    }
  }

  private timed<T>(answer: Promise<T>, stop: AbortSignal): Promise<T> {
    const { deadline } = this.address;
    return new Promise<T>((resolve, reject) => {
      const settle = (how: () => void): void => {
        clearTimeout(timer);
        stop.removeEventListener('abort', onStop);
        how();
      };
      const fail = (error: unknown): void => settle(() => reject(error));
      const onStop = (): void => fail(stop.reason);
      const timer = setTimeout(() => fail(new Silence(`no answer in ${deadline} ms`)), deadline);
      stop.addEventListener('abort', onStop);
      if (stop.aborted) onStop();
      answer.then((value) => settle(() => resolve(value)), fail);
    });
  }

  private async persistently<T>(attempt: (link: Link) => Promise<T>): Promise<T> {
    for (let outage: Outage | undefined; ;) {
      const link = this.currentLink();
      try {
        const answer = await attempt(link);
        this.hasBeenAnswered = true;
        return answer;
      } catch (error) {
        outage = await this.recover(link, error, outage);
      }
    }
  }

  /** Waits until the next attempt is due, or throws if there should be none. */
  private async recover(link: Link, error: unknown, outage: Outage | undefined): Promise<Outage> {
    const { description, retryFor } = this.address;
    const lasting = lastingFailure(error, description);
    if (lasting) throw lasting;
    this.giveUpOn(link, error);
    const isOver = outage !== undefined && performance.now() - outage.since > retryFor;
    // An address that has never worked may be wrong, and then there is nothing to wait for.
    const isSuspect = !this.hasBeenAnswered && outage === undefined && !(error instanceof Silence);
    if (isOver || (isSuspect && !(error instanceof NotLeaderError))) {
      const diagnosis = await diagnose(this.address, link.node, this.closing.signal);
      if (isOver || diagnosis.isLasting) throw unreachable(error, description, diagnosis);
    }
    const { since, pause } = outage ?? { since: performance.now(), pause: FIRST_PAUSE_MS };
    await sleep(pause, undefined, { signal: this.closing.signal }).catch(() => undefined);
    return { since, pause: Math.min(pause * 2, LONGEST_PAUSE_MS) };
  }

  private currentLink(): Link {
    this.closing.signal.throwIfAborted();
    try {
      return (this.link ??= new Link(this.address, this.leader));
    } catch (error) {
      // TLS files that hold no certificate or key.
      throw unreachable(error, this.address.description);
    }
  }

  /** The next link goes to the leader that the failure names, or else starts again from the address. */
  private giveUpOn(link: Link, error?: unknown): void {
    if (link !== this.link) return;
    this.link = undefined;
    this.leader = error instanceof NotLeaderError ? error.leader : undefined;
    const retired: Promise<void> = link.retire().finally(() => this.retiring.delete(retired));
    this.retiring.add(retired);
  }

  private missing(stream: string, revision: number): Refusal {
    return new LostHistory(this.address.description, `${stream} was deleted or truncated, and lacks event ${revision}`);
  }
}
