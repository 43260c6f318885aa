import { randomUUID } from 'node:crypto';
import type { EventData, RecordedEvent } from '@eventstore/db-client';
import { isObject, Refusal } from '#events';
import { EMPTY_HEAD, FORMAT_VERSION, type Head, lastPositionOf, type LedgerRecord } from '../record';
import { SALVAGE_ADVICE } from '../remains';

// How records become events, and back. docs/eventstoredb.md describes it.

const FORMAT = 'index-ledger';
const CREATED = 'LedgerCreated';
const COMMITTED = 'RecordsCommitted';
const CONTINUED = 'RecordContinued';

/** The server's default limit is 1 MiB. The rest is room for the closing event, and a margin. */
const APPEND_BYTES = 768 * 1_024;
const PART_BYTES = 512 * 1_024;

/** Where the records of a large append are. */
export interface Staged {
  readonly stream: string;
  readonly events: number;
  /** The position before its first record. */
  readonly after: number;
}

/** A writer asks for the next turn. */
export interface Reserved {
  /** Drawn by each open store, so that it knows its own. */
  readonly by: string;
  /** The stream that it is about to fill, so that one which is never published can be found. */
  readonly staging?: string;
}

/** The small event that opens the ledger or closes an append. The ledger's stream always ends with one. */
export interface Marker {
  readonly kind: 'marker';
  readonly head: Head;
  readonly staged?: Staged;
  readonly reserved?: Reserved;
}

/** A record, or as much of it as fits one event. */
export interface Part {
  readonly kind: 'part';
  readonly header: Omit<LedgerRecord, 'data'>;
  readonly bytes: Uint8Array;
  readonly isLast: boolean;
}

export interface Batch {
  readonly events: EventData[];
  readonly isLast: boolean;
}

/**
 * An id is drawn once and kept for every resend. It is not derived from the hash: the server would then tell each
 * of two writers of an identical commit that it had stored it.
 */
function marker(type: string, fields: object): EventData {
  const data = { format: FORMAT, version: FORMAT_VERSION, ...fields };
  return { id: randomUUID(), type, contentType: 'application/json', data, metadata: undefined };
}

export const createdEvent = (): EventData => marker(CREATED, {});

export const committedEvent = (fields: Omit<Marker, 'kind'>): EventData => marker(COMMITTED, fields);

export const newStagingStream = (ledgerStream: string): string => `${ledgerStream}-staged-${randomUUID()}`;

export const isStagingStream = (name: string, ledgerStream: string): boolean =>
  name.startsWith(ledgerStream) && /^-staged-[0-9a-f-]{36}$/.test(name.slice(ledgerStream.length));

export const closesAppend = (event: RecordedEvent): boolean => event.type === COMMITTED;

/** Binary events, because the client would parse and re-encode JSON ones. */
function* eventsOf({ data, ...header }: LedgerRecord): Generator<{ event: EventData; size: number }> {
  const bytes = new TextEncoder().encode(data);
  const parts = Math.max(1, Math.ceil(bytes.length / PART_BYTES));
  for (let part = 1; part <= parts; part += 1) {
    const type = part === 1 ? header.type : CONTINUED;
    const metadata = parts === 1 ? header : { ...header, part, parts };
    const slice = bytes.subarray((part - 1) * PART_BYTES, part * PART_BYTES);
    yield {
      event: { id: randomUUID(), type, contentType: 'application/octet-stream', data: slice, metadata },
      size: slice.length + Buffer.byteLength(JSON.stringify(metadata)) + 2 * type.length,
    };
  }
}

/** Cuts records into appends that the server will take. It holds one at a time. */
export function* batchesOf(records: Iterable<LedgerRecord>): Generator<Batch> {
  let events: EventData[] = [];
  let total = 0;
  for (const record of records) {
    for (const { event, size } of eventsOf(record)) {
      if (total + size > APPEND_BYTES && events.length > 0) {
        yield { events, isLast: false };
        [events, total] = [[], 0];
      }
      events.push(event);
      total += size;
    }
  }
  if (events.length > 0) yield { events, isLast: true };
}

function markerOf({ type, data }: RecordedEvent, description: string): Marker | undefined {
  const fields: unknown = data;
  if (!isObject(fields) || fields['format'] !== FORMAT) return undefined;
  if (fields['version'] !== FORMAT_VERSION) {
    const message = `${description} has format version ${String(fields['version'])}, and this release reads version ${FORMAT_VERSION}. Upgrade index-ledger.`;
    throw new Refusal('storage', message);
  }
  if (type === CREATED) return { kind: 'marker', head: EMPTY_HEAD };
  if (type !== COMMITTED || !isObject(fields['head'])) return undefined;
  const { head, staged, reserved } = fields as unknown as Marker;
  return Number.isSafeInteger(head.position)
    ? { kind: 'marker', head, staged, reserved: reserved ?? undefined }
    : undefined;
}

function partOf({ data, metadata }: RecordedEvent): Part | undefined {
  const fields: unknown = metadata;
  if (!isObject(fields)) return undefined;
  const { part, parts, position, count, type, stream, time, recordedAt, actor, source, endsCommit, hash } = fields;
  const texts = { type, stream, time, recordedAt, actor, source, hash };
  const isHeader =
    [position, count].every(Number.isSafeInteger) && Object.values(texts).every((text) => typeof text === 'string');
  if (!isHeader) return undefined;
  const header = { position, count, endsCommit, ...texts } as Part['header'];
  return { kind: 'part', header, bytes: data as Uint8Array, isLast: part === parts };
}

export function foreignEvent({ streamId, revision }: RecordedEvent, description: string): Refusal {
  const message =
    revision === 0n
      ? `${description} is not a ledger. Name another stream with ?stream= in the address.`
      : `${description} holds an event that index-ledger did not write: event ${revision} of ${streamId}. ${SALVAGE_ADVICE}`;
  return new Refusal('storage', message);
}

export function decode(event: RecordedEvent, description: string): Marker | Part {
  const decoded = event.isJson ? markerOf(event, description) : partOf(event);
  if (decoded === undefined) throw foreignEvent(event, description);
  return decoded;
}

/** Puts records together again from their parts, which are given in order. */
export class RecordJoiner {
  private parts: Uint8Array[] = [];

  add({ header, bytes, isLast }: Part): LedgerRecord | undefined {
    this.parts.push(bytes);
    return isLast ? { ...header, data: Buffer.concat(this.parts.splice(0)).toString() } : undefined;
  }
}

/** The last ledger position that an event speaks of. It never falls along a stream, so a stream can be searched. */
export function reachOf(decoded: Marker | Part): number {
  return decoded.kind === 'marker' ? decoded.head.position : lastPositionOf(decoded.header);
}
