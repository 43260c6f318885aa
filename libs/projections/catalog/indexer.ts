import {
  ADMINISTRATION_TYPES,
  canonicalJson,
  CORRECTION_TYPES,
  type Day,
  dayOfTime,
  DECIDED_TYPES,
  FACT_TYPES,
  type FactsLeftOut,
  isObservationType,
  later,
  type LevelsPublished,
  type ObservationType,
  readPack,
  parseInstant,
  present,
  Refusal,
  DAY_TYPES,
  seriesOf,
  type Stamp,
  stampAt,
  streamOfSeries,
} from '#events';
import { EMPTY_HEAD, lastPositionOf, type LedgerRecord, sqliteCode } from '#ledger';
import type { Catalog } from './catalog';
import { checkKnown, NewerLedger } from './newer-ledger';
import { type EntryRole, POSITIONS_PER_BLOCK } from './schema';

interface Span {
  readonly role: EntryRole;
  readonly firstDay: Day;
  readonly lastDay: Day;
  readonly firstStamp?: Stamp;
  readonly lastStamp?: Stamp;
  readonly streams: readonly string[];
  readonly series?: readonly string[];
  readonly isLive?: boolean;
}

/** With fewer ticks than this for each of its series, a pack is quicker to read than to index. */
const TICKS_PER_SEGMENT = 8;

/** The fields by which a single event names instruments and indices. */
interface Naming {
  readonly id?: string;
  readonly instrument?: string;
  readonly child?: string;
  readonly acquirer?: string;
  readonly constituents?: readonly { readonly instrument: string }[];
  readonly levels?: readonly { readonly index: string }[];
}

export function roleOf(type: string): EntryRole {
  if (type === 'LevelsPublished') return 'mark';
  if (type === 'RulesAdopted') return 'rules';
  if (DAY_TYPES.includes(type)) return 'day';
  if (DECIDED_TYPES.includes(type)) return 'decided';
  if (CORRECTION_TYPES.includes(type)) return 'correction';
  if (FACT_TYPES.includes(type)) return 'reference';
  if (ADMINISTRATION_TYPES.includes(type)) return 'other';
  throw new Error(`${type} is not a type of event.`);
}

function indexId(catalog: Catalog, id: string | null | undefined, position: number): void {
  if (id) catalog.connection.statement('INSERT INTO ids VALUES (?, ?)').run(id, position);
}

function indexPack(catalog: Catalog, type: ObservationType, { position, count, data, time }: LedgerRecord): Span {
  const pack = readPack(data);
  if (pack.of.length !== count) throw new Error('The pack does not hold as many rows as its record says.');
  const series = pack.names.map((name) => seriesOf(type, name));
  const streams = pack.names.map((name) => streamOfSeries(type, name));
  pack.ids?.forEach((id, row) => indexId(catalog, id, position + row));
  if (pack.dates) {
    const insert = catalog.connection.statement('INSERT INTO daily VALUES (?, ?, ?, ?)');
    pack.dates.forEach((day, row) => insert.run(series[present(pack.of[row])], day, position + row, pack.valueAt(row)));
    return { role: 'daily', firstDay: time, lastDay: pack.dates.reduce(later), streams };
  }
  const [firstStamp, lastStamp] = [stampAt(pack, 0), stampAt(pack, count - 1)];
  const span: Span = { role: 'ticks', firstDay: time, lastDay: time, firstStamp, lastStamp, streams, series };
  if (count < series.length * TICKS_PER_SEGMENT) return { ...span, isLive: true };
  // Of each series only the ends are noted: a close needs no more, and a mark unpacks only the pack that it falls in.
  const insert = catalog.connection.statement('INSERT INTO segments VALUES (?, ?, ?, ?, ?, ?, ?)');
  series.forEach((name, place) => {
    const last = pack.of.lastIndexOf(place);
    insert.run(
      name,
      time,
      position,
      stampAt(pack, pack.of.indexOf(place)),
      stampAt(pack, last),
      pack.valueAt(last),
      position + last,
    );
  });
  return span;
}

function indexSingle(catalog: Catalog, { type, position, data, time, stream }: LedgerRecord): Span {
  const event = JSON.parse(data) as Naming;
  const role = roleOf(type);
  const day = dayOfTime(time);
  indexId(catalog, event.id, position);
  const instruments = [
    event.instrument,
    event.child,
    event.acquirer,
    ...(type === 'CompositionSet' ? present(event.constituents) : []).map(({ instrument }) => instrument),
  ];
  const streams = [
    stream,
    ...instruments.flatMap((name) => (name ? `instrument-${name}` : [])),
    ...(event.levels ?? []).map(({ index }) => `index-${index}`),
  ];
  if (type === 'ImportRefused' || type === 'FactsLeftOut') {
    const { from = day, to = day, streams: named = [] } = event as Partial<FactsLeftOut>;
    return { role, firstDay: from, lastDay: to, streams: [stream, ...named] };
  }
  if (role !== 'mark') return { role, firstDay: day, lastDay: day, streams };
  const { stamp } = present(parseInstant(time));
  for (const { index, status } of (event as LevelsPublished).levels) {
    if (status === 'pre-opening')
      catalog.connection.statement('INSERT INTO pre_openings VALUES (?, ?, ?, ?)').run(day, index, position, stamp);
  }
  return { role, firstDay: day, lastDay: day, firstStamp: stamp, lastStamp: stamp, streams, isLive: true };
}

/** Notes what each record names. Rows that it has just written are not offered again, since a call costs more than a row. */
class Mentions {
  private block = { number: -1, streams: new Set<string>() };
  private day = { date: '', series: new Set<string>() };

  constructor(private readonly catalog: Catalog) {}

  add(position: number, { streams, series, isLive, lastDay }: Span): void {
    const number = Math.floor(position / POSITIONS_PER_BLOCK);
    if (this.block.number !== number) this.block = { number, streams: new Set() };
    if (isLive) this.insert('live_mentions SELECT value, ?, ?', unseen(this.block.streams, streams), number, position);
    else this.insert('mentions SELECT value, ?', streams, position);
    if (series === undefined) return;
    if (this.day.date !== lastDay) this.day = { date: lastDay, series: new Set() };
    this.insert('tick_days SELECT value, ?, ?', unseen(this.day.series, series), lastDay, position);
  }

  private insert(into: string, names: readonly string[], ...columns: unknown[]): void {
    if (names.length > 0)
      this.catalog.connection.statement(`INSERT OR IGNORE INTO ${into} FROM json_each(?)`).run(...columns, JSON.stringify(names));
  }
}

const unseen = (seen: Set<string>, names: readonly string[]): string[] => names.filter((name) => seen.size < seen.add(name).size);

/** A record that is out of place or cannot be read. Only tampering or damage makes one. */
export class UnreadableRecord extends Refusal {
  constructor(readonly position: number) {
    super(
      'storage',
      `The ledger is damaged at position ${position}. Run \`index-ledger verify\` to see how. Restore a backup, or recover what is left with \`index-ledger export FILE --salvage\`.`,
    );
  }
}

/** Adds records to the catalog, within a transaction. Those that another process has added already are passed over. */
export function indexRecords(catalog: Catalog, records: readonly LedgerRecord[]): void {
  const progress = catalog.progress();
  let next = progress ? lastPositionOf(progress) + 1 : 1;
  let commitStart = catalog.headAt(next).position + 1;
  const mentions = new Mentions(catalog);
  for (const record of records) {
    const { position, count, type, actor, hash } = record;
    if (position < next) continue;
    if (position > next) throw new UnreadableRecord(next);
    let span: Span;
    try {
      checkKnown(record, () => catalog.entry(position - 1)?.hash ?? EMPTY_HEAD.hash);
      span = isObservationType(type) ? indexPack(catalog, type, record) : indexSingle(catalog, record);
    } catch (error) {
      throw sqliteCode(error) || error instanceof NewerLedger ? error : new UnreadableRecord(position);
    }
    catalog.connection
      .statement('INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)')
      .run(
        position,
        count,
        type,
        span.role,
        actor,
        span.firstDay,
        span.lastDay,
        span.firstStamp,
        span.lastStamp,
        commitStart,
        hash,
        Number(span.isLive ?? false),
      );
    mentions.add(position, span);
    if (!catalog.local)
      catalog.connection.statement('INSERT INTO copies VALUES (?, ?)').run(position, canonicalJson(record));
    next = position + count;
    if (!record.endsCommit) continue;
    catalog.connection.statement('INSERT INTO commits VALUES (?, ?)').run(next - 1, record.recordedAt);
    commitStart = next;
  }
}

const CHARACTERS_PER_BATCH = 4_000_000;

/** Groups records so that each transaction is short. */
export async function* inBatches(records: AsyncIterable<LedgerRecord>): AsyncGenerator<LedgerRecord[]> {
  let batch: LedgerRecord[] = [];
  let characters = 0;
  for await (const record of records) {
    batch.push(record);
    characters += record.data.length + 500;
    if (characters < CHARACTERS_PER_BATCH) continue;
    yield batch;
    batch = [];
    characters = 0;
  }
  if (batch.length > 0) yield batch;
}
