/** A cache of any other version is dropped and built again. */
export const CATALOG_VERSION = 3;

/** What a record is to the fold. */
export type EntryRole = 'ticks' | 'daily' | 'reference' | 'correction' | 'rules' | 'decided' | 'day' | 'mark' | 'other';

/**
 * Live records are marks and small packs of ticks, of which a day has thousands. They get no row for each series that
 * they name: `live_mentions` has the first in each block of this many positions, and `tick_days` the first of each day.
 */
export const POSITIONS_PER_BLOCK = 8_192;

export const SCHEMA = `
  CREATE TABLE records (
    position INTEGER PRIMARY KEY, count INTEGER, type TEXT, role TEXT, actor TEXT,
    firstDay TEXT, lastDay TEXT, firstStamp INTEGER, lastStamp INTEGER, commitStart INTEGER, hash TEXT, isLive INTEGER
  );
  CREATE INDEX records_by_type ON records (type, position);
  CREATE INDEX records_by_role ON records (role, position);
  CREATE INDEX records_by_day ON records (role, lastDay, lastStamp);
  CREATE TABLE commits (position INTEGER PRIMARY KEY, recordedAt TEXT);
  CREATE TABLE mentions (stream TEXT, position INTEGER, PRIMARY KEY (stream, position)) WITHOUT ROWID;
  CREATE TABLE live_mentions (stream TEXT, block INTEGER, position INTEGER, PRIMARY KEY (stream, block)) WITHOUT ROWID;
  CREATE TABLE ids (id TEXT, position INTEGER, PRIMARY KEY (id, position)) WITHOUT ROWID;
  CREATE TABLE daily (series TEXT, day TEXT, position INTEGER, value TEXT, PRIMARY KEY (series, day, position)) WITHOUT ROWID;
  CREATE TABLE segments (
    series TEXT, day TEXT, position INTEGER, first INTEGER, last INTEGER, lastValue TEXT, lastPosition INTEGER,
    PRIMARY KEY (series, day, position)
  ) WITHOUT ROWID;
  CREATE TABLE tick_days (series TEXT, day TEXT, position INTEGER, PRIMARY KEY (series, day)) WITHOUT ROWID;
  CREATE TABLE pre_openings (day TEXT, name TEXT, position INTEGER, stamp INTEGER, PRIMARY KEY (day, name, position)) WITHOUT ROWID;
  CREATE TABLE copies (position INTEGER PRIMARY KEY, record TEXT);
  CREATE TABLE snapshots (day TEXT, revision INTEGER, rules INTEGER, states TEXT, PRIMARY KEY (day, revision, rules));
  PRAGMA user_version = ${CATALOG_VERSION};
`;

/** The tables that follow from the records alone, with their keys. `verify` compares them row by row. */
export const DERIVED_TABLES: Readonly<Record<string, string>> = {
  records: 'position',
  commits: 'position',
  mentions: 'stream, position',
  live_mentions: 'stream, block',
  ids: 'id, position',
  daily: 'series, day, position',
  segments: 'series, day, position',
  tick_days: 'series, day',
  pre_openings: 'day, name, position',
  copies: 'position',
};
