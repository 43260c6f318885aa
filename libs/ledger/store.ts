import { Refusal } from '#events';
import type { Head, LedgerRecord } from './record';

/** The ledger had moved on from the position that a commit expected. Nothing of that commit was stored. */
export class PositionConflict extends Refusal {
  constructor(readonly expected: number) {
    super('conflict', `The ledger has moved on from position ${expected}. Nothing was stored: try again.`);
  }
}

/** Another writer has asked for the next turn, and the append was one that yields. Nothing of it was stored. */
export class LedgerReserved extends PositionConflict {}

export interface Courtesy {
  /** Throw `LedgerReserved` rather than get ahead of a writer that has reserved the next turn. */
  readonly yields?: boolean;
}

/** What a large write had sent to EventStoreDB when it failed or was overtaken. No reader has seen any of it. */
export interface StagedStream {
  readonly stream: string;
  /** `undecided` while the ledger is still at `after`, since its writer may yet publish it. */
  readonly state: 'abandoned' | 'undecided' | 'deleted';
  readonly events: number;
  /** The position that its records were to follow. */
  readonly after: number;
  /** By the server's clock. */
  readonly lastWrittenAt: string;
}

export interface Leftovers {
  readonly position: number;
  /** False if this user may not search the whole server, so that streams which the first release left are not listed. */
  readonly isComplete: boolean;
  readonly rows: readonly StagedStream[];
}

/** Records that can be read without waiting. */
export interface LocalRecords {
  /** The record that holds a position. */
  recordAt(position: number): LedgerRecord | undefined;
  /** Holds one read lock throughout a query, since taking it costs several times what reading a record does. */
  reading<T>(query: () => T): T;
}

/** Where records are kept. Readers see whole commits only. test/ledger/store-behaviour.ts is the contract. */
export interface LedgerStore {
  /** Names the store in messages. It holds no password. */
  readonly description: string;

  head(): Promise<Head>;

  /**
   * Stores records durably after position `expected`, or throws `PositionConflict`. The records are one commit or
   * more, and are all stored or none: also if `records` throws, which may be iterated only once.
   */
  append(expected: number, records: Iterable<LedgerRecord>, courtesy?: Courtesy): Promise<void>;

  /**
   * Asks other writers to leave the next append to this one, or throws `PositionConflict`. It is only a request, which
   * lapses within seconds: no safety rests on it. A store whose appends hold a lock has no need of it.
   */
  reserve?(courtesy?: Courtesy): Promise<void>;

  /** Withdraws a reservation that no append has used. It never fails. */
  release?(): Promise<void>;

  /** Lists what unfinished writes have left, and may delete what is abandoned. A store that undoes them has none. */
  leftovers?(action: 'list' | 'delete'): Promise<Leftovers>;

  /**
   * The records that hold positions after `position`, in order, up to at least the head at the call. A caller that has
   * just read the head may give it as `through`, and then gets at least those up to there.
   */
  readAfter(position: number, through?: Head): AsyncIterable<LedgerRecord>;

  /** Only a store on this machine offers this. The caches keep a copy of any other. */
  readonly local?: LocalRecords;

  /** Calls back soon after the head moves, whoever moved it, until the returned function is called. */
  watch(onAppend: () => void): () => void;

  /**
   * Each new head as the store sends it, until it is stopped, or the store fails or is quiet. The ledger may have moved on
   * since, so only an append can show that it is still the head. A store on this machine is quicker to ask, and has none.
   */
  heads?(stop: AbortSignal): AsyncIterable<Head>;

  close(): Promise<void>;
}

/** `create` makes a missing ledger; `write` and `read` refuse one. */
export type Access = 'read' | 'write' | 'create';

/** The records from the first to the one that ends at `position`, whatever is appended meanwhile. */
export async function* recordsThrough(store: LedgerStore, position: number, after = 0): AsyncGenerator<LedgerRecord> {
  for await (const record of store.readAfter(after)) {
    if (record.position > position) return;
    yield record;
  }
}
