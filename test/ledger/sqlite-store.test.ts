import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { openStore } from '#ledger';
import { scratchFolder } from '../support/folders';
import { commit, draft, storeBehaviour } from './store-behaviour';

const newFile = () => join(scratchFolder(), 'ledger.db');

describe('the SQLite store', () => {
  storeBehaviour(newFile);

  it.each([
    "UPDATE records SET data = '{}'",
    'DELETE FROM records',
    'INSERT OR REPLACE INTO records SELECT * FROM records',
    'INSERT INTO records SELECT 9, count, type, stream, time, recordedAt, actor, source, endsCommit, hash, data FROM records',
  ])('has triggers that stop %s', async (statement) => {
    const file = newFile();
    const store = await openStore(file, 'create');
    await commit(store, draft('a'));
    await store.close();
    const database = new Sqlite(file);
    expect(database.pragma('journal_mode', { simple: true })).toBe('wal');
    expect(() => database.exec(statement)).toThrow('append-only');
    database.close();
  });
});
