/** A cache of any other version is dropped and built again. */
export const CATALOG_VERSION = 2;

/** What a record is to the fold. */
export type EntryRole = 'ticks' | 'daily' | 'reference' | 'correction' | 'rules' | 'decided' | 'day' | 'mark' | 'other';

export const SCHEMA = `
  CREATE TABLE records (
    position INTEGER PRIMARY KEY, count INTEGER, type TEXT, role TEXT, actor TEXT,
    firstDay TEXT, lastDay TEXT, firstStamp INTEGER, lastStamp INTEGER, commitStart INTEGER, hash TEXT
  );
  CREATE INDEX records_by_type ON records (type, position);
  CREATE INDEX records_by_role ON records (role, position);
  CREATE INDEX records_by_day ON records (role, lastDay, lastStamp);
  CREATE TABLE commits (position INTEGER PRIMARY KEY, start INTEGER, recordedAt TEXT, hash TEXT);
  CREATE INDEX commits_by_time ON commits (recordedAt);
  CREATE TABLE mentions (stream TEXT, position INTEGER, PRIMARY KEY (stream, position)) WITHOUT ROWID;
  CREATE TABLE ids (id TEXT, position INTEGER, PRIMARY KEY (id, position)) WITHOUT ROWID;
  CREATE TABLE daily (series TEXT, day TEXT, position INTEGER, value TEXT, PRIMARY KEY (series, day, position)) WITHOUT ROWID;
  CREATE TABLE segments (
    series TEXT, day TEXT, position INTEGER, first INTEGER, last INTEGER, lastValue TEXT, lastPosition INTEGER,
    PRIMARY KEY (series, day, position)
  ) WITHOUT ROWID;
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
  ids: 'id, position',
  daily: 'series, day, position',
  segments: 'series, day, position',
  pre_openings: 'day, name, position',
  copies: 'position',
};
