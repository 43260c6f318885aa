import { type EntryRole, ROLES } from './entry';

/** A cache of any other version is dropped and built again. */
export const CATALOG_VERSION = 4;

export const codeOf = (role: EntryRole): number => ROLES.indexOf(role);

/** Most records are ticks, so two indexes leave them out. A query must say this in order to use one. */
export const NO_TICKS = `role > ${codeOf('ticks')}`;

/**
 * Live records are marks and small packs of ticks, of which a day has thousands. They get no row for each series that
 * they name: `live_mentions` has the first in each block of this many positions, and `tick_days` the first of each day.
 */
export const POSITIONS_PER_BLOCK = 8_192;

// `RecordTable` and `ChangeTable` say what the columns of their tables hold.
export const SCHEMA = `
  CREATE TABLE records (
    position INTEGER PRIMARY KEY, count INTEGER, type INTEGER, role INTEGER, actor INTEGER, lastDay INTEGER, days INTEGER,
    lastStamp INTEGER, duration INTEGER, inCommit INTEGER, isLive INTEGER, recordedAt INTEGER, hash BLOB
  );
  CREATE INDEX records_by_type ON records (type) WHERE ${NO_TICKS};
  CREATE INDEX records_by_role ON records (role) WHERE ${NO_TICKS};
  CREATE INDEX records_by_day ON records (role, lastDay, lastStamp);
  CREATE TABLE names (id INTEGER PRIMARY KEY, name TEXT UNIQUE, position INTEGER);
  CREATE TABLE changes (
    position INTEGER PRIMARY KEY, madeAt INTEGER, origin INTEGER, treatment TEXT, isOfPrices INTEGER, ownFrom TEXT,
    allFrom TEXT, withdraws TEXT, series TEXT, day TEXT, stamp INTEGER, rank INTEGER, value TEXT
  );
  CREATE INDEX changes_by_origin ON changes (origin);
  CREATE INDEX changes_by_series ON changes (series, day, stamp, rank) WHERE series NOT NULL;
  CREATE INDEX changes_by_day ON changes (day) WHERE series NOT NULL;
  CREATE INDEX changes_of_references ON changes (position) WHERE NOT isOfPrices;
  CREATE INDEX withdrawals ON changes (withdraws) WHERE withdraws NOT NULL;
  CREATE TABLE mentions (stream TEXT, position INTEGER, PRIMARY KEY (stream, position)) WITHOUT ROWID;
  CREATE TABLE live_mentions (stream TEXT, block INTEGER, position INTEGER, PRIMARY KEY (stream, block)) WITHOUT ROWID;
  CREATE TABLE ids (id TEXT, position INTEGER, PRIMARY KEY (id, position)) WITHOUT ROWID;
  CREATE TABLE daily (series TEXT, day TEXT, position INTEGER, value TEXT, PRIMARY KEY (series, day, position)) WITHOUT ROWID;
  CREATE TABLE segments (
    series TEXT, day TEXT, position INTEGER, first INTEGER, last INTEGER, lastValue TEXT, lastPosition INTEGER,
    PRIMARY KEY (series, day, position)
  ) WITHOUT ROWID;
  CREATE TABLE tick_days (series TEXT, day TEXT, position INTEGER, PRIMARY KEY (series, day)) WITHOUT ROWID;
  CREATE TABLE pre_openings (day INTEGER, name TEXT, position INTEGER, stamp INTEGER, PRIMARY KEY (day, position, name)) WITHOUT ROWID;
  CREATE TABLE copies (position INTEGER PRIMARY KEY, record TEXT);
  CREATE TABLE snapshots (day TEXT, revision INTEGER, rules INTEGER, states TEXT, PRIMARY KEY (day, revision, rules));
  PRAGMA user_version = ${CATALOG_VERSION};
`;

/** The tables that follow from the records alone, with their keys. `verify` compares them row by row. */
export const DERIVED_TABLES: Readonly<Record<string, string>> = {
  records: 'position',
  names: 'id',
  changes: 'position',
  mentions: 'stream, position',
  live_mentions: 'stream, block',
  ids: 'id, position',
  daily: 'series, day, position',
  segments: 'series, day, position',
  tick_days: 'series, day',
  pre_openings: 'day, position, name',
  copies: 'position',
};
