import { BEGINNING, type Day, END } from '#events';
import type { Catalog, Entry } from './catalog';

export interface EntryFilter {
  /** It must mention all of them. */
  readonly streams: readonly string[];
  readonly types?: readonly string[];
  readonly actor?: string;
  readonly from?: Day;
  readonly to?: Day;
  /** Only prices, levels and rates, and refused imports. */
  readonly mayBeDisregarded?: boolean;
  readonly newestFirst?: boolean;
}

const ENTRIES_PER_READ = 200;

/** The records between two positions that may hold a match. The rows of a pack are for the caller to test. */
export function* searchEntries(catalog: Catalog, filter: EntryFilter, low: number, high: number): Generator<Entry> {
  const [driver, ...others] = filter.streams;
  const conditions: [sql: string, ...values: unknown[]][] = others.map((stream) => [
    'EXISTS (SELECT 1 FROM mentions m WHERE m.stream = ? AND m.position = r.position)',
    stream,
  ]);
  if (driver) conditions.push(['stream = ?', driver]);
  if (filter.types?.length) conditions.push([`type IN (${filter.types.map(() => '?').join()})`, ...filter.types]);
  if (filter.actor) conditions.push(['actor = ?', filter.actor]);
  if (filter.from || filter.to)
    conditions.push(['lastDay >= ? AND lastDay > ? AND firstDay <= ?', filter.from ?? '', BEGINNING, filter.to ?? END]);
  if (filter.mayBeDisregarded) conditions.push(["(role IN ('ticks', 'daily') OR type = 'ImportRefused')"]);
  const sql = `SELECT r.* FROM ${driver ? 'mentions CROSS JOIN records r USING (position)' : 'records r'}
    WHERE position BETWEEN ? AND ? ${conditions.map(([condition]) => `AND ${condition}`).join(' ')}
    ORDER BY position ${filter.newestFirst ? 'DESC' : 'ASC'} LIMIT ${ENTRIES_PER_READ}`;
  let [from, to] = [catalog.entry(low)?.position ?? low, high];
  for (;;) {
    const entries = catalog.connection.all<Entry>(sql, from, to, ...conditions.flatMap(([, ...values]) => values));
    yield* entries;
    const last = entries[ENTRIES_PER_READ - 1];
    if (last === undefined) return;
    if (filter.newestFirst) to = last.position - 1;
    else from = last.position + 1;
  }
}
