import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from 'better-sqlite3';
import { sqliteCode } from './errors';

/** Long enough to outwait another process's largest import. */
const PATIENCE_MS = 600_000;

/** Waits for another process's lock without blocking this one's event loop, as SQLite's own waiting would. */
export async function whenUnlocked<T>(attempt: () => T): Promise<T> {
  for (let waited = 0, pause = 1; ; waited += pause, pause = Math.min(pause * 2, 25)) {
    try {
      return attempt();
    } catch (error) {
      if (sqliteCode(error) !== 'SQLITE_BUSY' || waited > PATIENCE_MS) throw error;
    }
    await sleep(pause);
  }
}

/** Runs a write transaction, or fails at once with SQLITE_BUSY if another process is writing. */
export function writeNow<T>(database: Database, work: () => T): T {
  database.exec('PRAGMA busy_timeout = 0');
  try {
    return database.transaction(work).immediate();
  } finally {
    database.exec('PRAGMA busy_timeout = 5000');
  }
}
