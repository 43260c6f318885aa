import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';

export interface ProposedEvent {
  id: string;
  type: string;
  contentType: string;
  data: Uint8Array;
  metadata: Uint8Array;
}

export interface StoredEvent extends ProposedEvent {
  revision: number;
  /** The offset in the whole log. */
  offset: number;
  created: number;
}

/** A revision, with -1 for "no stream", or one of the two looser expectations. */
export type Expectation = number | 'any' | 'exists';

export const sizeOf = ({ data, metadata, type }: ProposedEvent) => data.length + metadata.length + 2 * type.length;

export const jsonEvent = (type: string, data: unknown): ProposedEvent => ({
  id: randomUUID(),
  type,
  contentType: 'application/json',
  data: new TextEncoder().encode(JSON.stringify(data)),
  metadata: new Uint8Array(),
});

/** The streams of a test cluster, with EventStoreDB's rules for conflicts, repeats, deletion and truncation. */
export class EventLog extends EventEmitter<{ appended: [] }> {
  readonly streams = new Map<string, StoredEvent[]>();
  readonly tombstoned = new Set<string>();
  private readonly softDeleted = new Set<string>();
  private readonly truncatedBefore = new Map<string, number>();
  private offset = 0;

  constructor() {
    super();
    this.setMaxListeners(0);
  }

  /** Every event ever appended, the hidden ones too. */
  events(stream: string) {
    return this.streams.get(stream) ?? [];
  }

  exists(stream: string) {
    return this.streams.has(stream) && !this.softDeleted.has(stream);
  }

  firstVisible(stream: string) {
    return this.truncatedBefore.get(stream) ?? 0;
  }

  /** The batch's last revision, or undefined for a wrong expected version. */
  append(stream: string, expected: Expectation, batch: ProposedEvent[]) {
    const stored = this.events(stream);
    const current = stored.length - 1;
    let after = expected === -1 && this.softDeleted.has(stream) ? current : expected;
    if (after === 'exists' && !this.exists(stream) && !this.streams.has(`$$${stream}`)) return undefined;
    if (typeof after === 'string') {
      const known = stored.find(({ id }) => id === batch[0]?.id);
      after = known ? known.revision - 1 : current;
    }
    if (after > current) return undefined;
    if (after < current) {
      // Only ids are compared, and a leading part of an earlier batch is a repeat too.
      const isRepeat = batch.length > 0 && batch.every(({ id }, place) => stored[after + 1 + place]?.id === id);
      return isRepeat ? after + batch.length : undefined;
    }
    for (const event of batch) {
      stored.push({ ...event, revision: stored.length, offset: this.offset, created: Date.now() });
      this.offset += sizeOf(event);
    }
    this.streams.set(stream, stored);
    this.softDeleted.delete(stream);
    this.emit('appended');
    return stored.length - 1;
  }

  truncate(stream: string, before: number) {
    this.truncatedBefore.set(stream, before);
    this.append(`$$${stream}`, 'any', [jsonEvent('$metadata', { $tb: before })]);
  }

  softDelete(stream: string) {
    this.truncate(stream, this.events(stream).length);
    this.softDeleted.add(stream);
  }
}
