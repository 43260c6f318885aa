import { setTimeout as sleep } from 'node:timers/promises';
import type { EventData } from '@eventstore/db-client';
import { Refusal } from '#events';
import { type Head, headOf, type LedgerRecord } from '../record';
import { type Access, type Courtesy, type LedgerStore, type Leftovers, PositionConflict } from '../store';
import { type Address, parseAddress } from './address';
import { Connection } from './connection';
import { OutcomeUnknown } from './failures';
import { batchesOf, committedEvent, newStagingStream } from './layout';
import { LedgerStream, type Tip } from './ledger-stream';
import { Reservations } from './reservations';
import { StagedStreams } from './staged-streams';

const RESUBSCRIBE_PAUSE_MS = 100;
/** Past both of these, a large write that other writers keep overtaking is refused, so that it cannot fill the disk. */
const MOST_OVERTAKEN = { times: 3, batches: 32 };

/** A ledger in one stream of EventStoreDB. It takes no lock: an append counts once its closing event is stored. */
export class EventStoreDbStore implements LedgerStore {
  readonly description: string;
  private readonly connection: Connection;
  private readonly ledger: LedgerStream;
  private readonly reservations: Reservations;
  private readonly watches = new Set<AbortController>();
  private overtaken = { times: 0, batches: 0 };

  private constructor(
    private readonly address: Address,
    private readonly access: Access,
  ) {
    this.description = address.description;
    this.connection = new Connection(address);
    this.ledger = new LedgerStream(this.connection, address);
    this.reservations = new Reservations(this.ledger);
  }

  static async open(address: string, access: Access): Promise<EventStoreDbStore> {
    const store = new EventStoreDbStore(parseAddress(address), access);
    try {
      await store.ledger.open(access);
      await store.head();
      return store;
    } catch (error) {
      await store.close();
      throw error instanceof OutcomeUnknown ? error.cause : error;
    }
  }

  async head(): Promise<Head> {
    return (await this.ledger.tip()).head;
  }

  async append(expected: number, records: Iterable<LedgerRecord>, courtesy: Courtesy = {}): Promise<void> {
    this.checkWritable();
    let tip = await this.storingNothing(this.ledger.tipAt(expected));
    if (tip.head.position !== expected) throw new PositionConflict(expected);
    this.reservations.giveWay(tip, courtesy);
    let { head } = tip;
    function* noted(): Generator<LedgerRecord> {
      for (const record of records) {
        head = headOf(record);
        yield record;
      }
    }
    const staged = { stream: newStagingStream(this.address.stream), events: 0, after: expected };
    let batches = 0;
    for (const { events, isLast } of batchesOf(noted())) {
      if (isLast && batches === 0) return this.commit(tip, [...events, committedEvent({ head })], head, 0);
      tip = await this.storingNothing(this.keepTurn(tip, staged.stream, batches));
      await this.storingNothing(this.stage(staged.stream, staged.events, events));
      staged.events += events.length;
      batches += 1;
      if (isLast) return this.commit(tip, [committedEvent({ head, staged })], head, batches);
    }
  }

  async reserve(courtesy: Courtesy = {}): Promise<void> {
    this.checkWritable();
    const tip = await this.storingNothing(this.ledger.tip());
    this.reservations.giveWay(tip, courtesy);
    if (!(await this.storingNothing(this.reservations.take(tip)))) throw new PositionConflict(tip.head.position);
  }

  release(): Promise<void> {
    return this.reservations.release();
  }

  async leftovers(action: 'list' | 'delete'): Promise<Leftovers> {
    if (action === 'delete') this.checkWritable();
    return new StagedStreams(this.connection, this.ledger, this.address)[action]();
  }

  readAfter(position: number, through?: Head): AsyncGenerator<LedgerRecord> {
    return this.ledger.recordsAfter(position, through);
  }

  watch(onAppend: () => void): () => void {
    const watch = new AbortController();
    this.watches.add(watch);
    void this.follow(onAppend, watch.signal);
    return () => {
      this.watches.delete(watch);
      watch.abort();
    };
  }

  async *heads(stop: AbortSignal): AsyncGenerator<Head> {
    for await (const { head } of this.ledger.tipsAfter(this.ledger.revision, stop)) yield head;
  }

  async close(): Promise<void> {
    this.watches.forEach((watch) => watch.abort());
    await this.connection.close();
  }

  private checkWritable(): void {
    if (this.access === 'read')
      throw new Refusal('storage', `${this.description} is open for reading only. Nothing was stored.`);
  }

  /** Before each staged batch. Once another writer has moved the head, staging more would only waste the server's disk. */
  private async keepTurn(tip: Tip, staging: string, stagedBatches: number): Promise<Tip> {
    if (stagedBatches === 0 || this.reservations.isDue) {
      const reserved = await this.reservations.take(tip, staging);
      if (reserved) return reserved;
    } else if ((await this.ledger.tip()).revision === tip.revision) return tip;
    throw this.conflict(tip.head.position, stagedBatches);
  }

  private async stage(stream: string, stored: number, events: EventData[]): Promise<void> {
    if (!(await this.connection.append(stream, stored - 1, events))) {
      throw new Refusal('storage', `Something else changed ${stream} while it was being written.`);
    }
  }

  private async commit(tip: Tip, events: EventData[], head: Head, stagedBatches: number): Promise<void> {
    this.reservations.forget();
    if (!(await this.ledger.extend(tip, events, { head }))) throw this.conflict(tip.head.position, stagedBatches);
    if (stagedBatches > 0) this.overtaken = { times: 0, batches: 0 };
  }

  private conflict(expected: number, stagedBatches: number): Refusal {
    if (stagedBatches === 0) return new PositionConflict(expected);
    const { times, batches } = (this.overtaken = {
      times: this.overtaken.times + 1,
      batches: this.overtaken.batches + stagedBatches,
    });
    if (times < MOST_OVERTAKEN.times || batches < MOST_OVERTAKEN.batches) return new PositionConflict(expected);
    this.overtaken = { times: 0, batches: 0 };
    return new Refusal(
      'conflict',
      `Other writers got ahead of this large write ${times} times in a row. Nothing was stored. Split it, or repeat it when ${this.description} is quiet.`,
    );
  }

  /** For the steps before the closing event: whatever became of them, no reader will see it. */
  private async storingNothing<T>(step: Promise<T>): Promise<T> {
    try {
      return await step;
    } catch (error) {
      this.reservations.forget();
      if (!(error instanceof Refusal) || error.code === 'conflict') throw error;
      const { code, message } = error instanceof OutcomeUnknown ? error.cause : error;
      throw new Refusal(code, `${message} Nothing was stored.`);
    }
  }

  /**
   * A quiet subscription cannot be told from a stalled one, so both end, and the head is read before the next. While
   * the head is read all the time anyway there is none, since it would bring every record a second time.
   */
  private async follow(onAppend: () => void, stop: AbortSignal): Promise<void> {
    const { ledger } = this;
    let told = ledger.revision;
    const tell = (revision: number): void => {
      if (revision > told && !stop.aborted) onAppend();
      told = Math.max(told, revision);
    };
    while (!stop.aborted) {
      try {
        if (ledger.demand.isHigh) tell(ledger.revision);
        else {
          tell((await ledger.tip()).revision);
          await this.listen(told, tell, stop);
        }
      } catch (error) {
        // A watch outlasts any outage. Whoever reads the ledger meanwhile is told what is wrong.
        if (!(error instanceof Refusal)) throw error;
      }
      await sleep(RESUBSCRIBE_PAUSE_MS, undefined, { signal: stop }).catch(() => undefined);
    }
  }

  private async listen(after: number, tell: (revision: number) => void, stop: AbortSignal): Promise<void> {
    for await (const { revision } of this.ledger.tipsAfter(after, stop)) {
      tell(revision);
      if (this.ledger.demand.isHigh) return;
    }
  }
}
