import type { Row } from './grids/grid';
import type { DailyFacts } from './kinds/daily-facts';
import type { KnownNames } from './options';
import type { Settings } from './settings';
import type { Instruments } from './subjects/instruments';
import type { Table } from './table';
import type { Tally } from './tally';
import type { Values } from './values';

/** What the tables of one file share. */
export interface Job {
  readonly settings: Settings;
  readonly known: KnownNames;
  readonly tally: Tally;
  readonly instruments: Instruments;
  readonly daily: DailyFacts;
}

/** Turns the rows of one table into facts, which it gives to the tally. */
export interface RowReader {
  readonly values: Values;
  read(row: Row): void;
  end?(): void;
}

export type KindReader = (table: Table, job: Job) => Promise<RowReader>;
