import { canonicalJson, type Draft, sha256 } from '#events';

/** The version of the stored format and of exports. docs/ledger-format.md defines it. */
export const FORMAT_VERSION = 1;

/** One event, or one packed run of prices, as it is stored and hashed. */
export interface LedgerRecord extends Draft {
  /** Of its first event. */
  readonly position: number;
  readonly recordedAt: string;
  readonly actor: string;
  /** True on the last record of each commit. */
  readonly endsCommit: boolean;
  readonly hash: string;
}

/** The last event of the last whole commit. */
export interface Head {
  readonly position: number;
  readonly hash: string;
  readonly recordedAt: string | null;
}

export const EMPTY_HEAD: Head = { position: 0, hash: '0'.repeat(64), recordedAt: null };

export function lastPositionOf(record: Pick<LedgerRecord, 'position' | 'count'>): number {
  return record.position + record.count - 1;
}

export function headOf(record: Omit<LedgerRecord, 'data'>): Head {
  return { position: lastPositionOf(record), hash: record.hash, recordedAt: record.recordedAt };
}

/** The record without its hash, as RFC 8785 JSON. Spelled out, since `data` is canonical already. */
export function canonicalRecord(record: Omit<LedgerRecord, 'hash'>): string {
  const text = canonicalJson;
  return (
    `{"actor":${text(record.actor)},"count":${record.count},"data":${record.data},"endsCommit":${record.endsCommit},` +
    `"position":${record.position},"recordedAt":${text(record.recordedAt)},"source":${text(record.source)},` +
    `"stream":${text(record.stream)},"time":${text(record.time)},"type":${text(record.type)}}`
  );
}

export function hashOf(previousHash: string, record: Omit<LedgerRecord, 'hash'>): string {
  return sha256(previousHash + canonicalRecord(record));
}

/** A single event's fields, with its type. */
export function eventOf<T>(record: Pick<LedgerRecord, 'type' | 'data'>): T {
  return { type: record.type, ...(JSON.parse(record.data) as object) } as T;
}
