import { isObject, Refusal } from '#events';
import type { Head, LedgerRecord } from '../record';
import type { Access } from '../store';
import type { Address } from './address';
import { type Connection, NO_REVISION } from './connection';
import { lostHistory } from './failures';
import { createdEvent, decode, foreignEvent, reachOf } from './layout';
import { firstRevision } from './search';

/** The ledger's head, and the revision of the event that says so. */
export interface Tip {
  readonly head: Head;
  readonly revision: number;
}

/** Stream metadata that hides events. Deleting a stream sets the first. */
const TRUNCATIONS = ['$tb', '$maxCount', '$maxAge'];

/** Reads the ledger's own stream, and through it the staged streams that it has published. */
export class LedgerStream {
  /** The highest revision seen so far. */
  revision = 0;
  /** Where the last whole read ended, which is where the next one usually starts. */
  private readThrough: Tip | undefined;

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
        throw lostHistory(description, `${stream} was deleted, or is set to be truncated`);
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
    const { stream, description } = this.address;
    const seen = this.revision;
    const event = await this.connection.last(stream);
    if (event === undefined) throw lostHistory(description, `${stream} was deleted or truncated`);
    const revision = Number(event.revision);
    if (revision < seen) {
      throw new Refusal(
        'storage',
        `${description} has gone back from event ${seen} to event ${revision}. If it was restored from a backup, start index-ledger again.`,
      );
    }
    const marker = decode(event, description);
    if (marker.kind !== 'marker') throw foreignEvent(event, description);
    this.reached(revision);
    return { head: marker.head, revision };
  }

  reached(revision: number): void {
    this.revision = Math.max(this.revision, revision);
  }

  async *recordsAfter(position: number): AsyncGenerator<LedgerRecord> {
    const tip = await this.tip();
    if (position < tip.head.position) {
      const { stream } = this.address;
      const known = this.readThrough?.head.position === position ? this.readThrough.revision + 1 : undefined;
      const first = position <= 0 ? 0 : (known ?? (await this.locate(stream, tip.revision, position)));
      yield* this.records(stream, first, tip.revision, position);
    }
    this.readThrough = tip;
  }

  private async *records(stream: string, first: number, last: number, after: number): AsyncGenerator<LedgerRecord> {
    const { description } = this.address;
    let parts: Uint8Array[] = [];
    for await (const event of this.connection.range(stream, first, last)) {
      const decoded = decode(event, description);
      if (decoded.kind === 'part') {
        parts.push(decoded.bytes);
        if (decoded.isLast) {
          yield { ...decoded.header, data: Buffer.concat(parts).toString() };
          parts = [];
        }
      } else if (stream !== this.address.stream) {
        throw foreignEvent(event, description);
      } else if (decoded.staged) {
        const { stream: staged, events } = decoded.staged;
        const isWhole = decoded.staged.after >= after;
        yield* this.records(staged, isWhole ? 0 : await this.locate(staged, events - 1, after), events - 1, after);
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
