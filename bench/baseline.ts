// Bare better-sqlite3, with one JSON row an event. It validates, hashes and calculates nothing.
import { createReadStream } from 'node:fs';
import Sqlite from 'better-sqlite3';

const EVENTS_PER_COMMIT = 1_000;

async function insert(file: string, trades: string): Promise<void> {
  const database = new Sqlite(file);
  database.exec(`PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;
    CREATE TABLE events (position INTEGER PRIMARY KEY, stream TEXT, data TEXT); CREATE INDEX by_stream ON events (stream)`);
  const statement = database.prepare('INSERT INTO events (stream, data) VALUES (?, ?)');
  const commit = database.transaction((lines: string[]) => {
    for (const line of lines) {
      const { instrument, product } = JSON.parse(line) as { instrument?: string; product?: string };
      statement.run(`instrument-${instrument ?? product}`, line);
    }
  });
  let waiting = [''];
  for await (const chunk of createReadStream(trades, { encoding: 'utf8', highWaterMark: 262_144 })) {
    waiting = waiting.concat((waiting.pop() + (chunk as string)).split('\n'));
    while (waiting.length > EVENTS_PER_COMMIT) commit(waiting.splice(0, EVENTS_PER_COMMIT));
  }
  commit(waiting.filter(Boolean));
  database.close();
}

function scan(file: string): void {
  let count = 0;
  for (const data of new Sqlite(file).prepare('SELECT data FROM events ORDER BY position').pluck().iterate())
    count += Number(JSON.parse(data as string) !== null);
  console.log(count);
}

const [work, file = '', trades = ''] = process.argv.slice(2);
if (work === 'insert') void insert(file, trades);
else scan(file);
