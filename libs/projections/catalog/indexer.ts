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
import { Mentions, type Named } from './mentions';
import { checkKnown, NewerLedger } from './newer-ledger';
import type { EntryRole } from './schema';

interface Span extends Named {
  readonly role: EntryRole;
  readonly firstDay: Day;
  readonly firstStamp?: Stamp;
  readonly lastStamp?: Stamp;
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

/** A record that is out of place or cannot be read. Only tampering or damage makes one. */
export class UnreadableRecord extends Refusal {
  constructor(readonly position: number) {
    super(
      'storage',
      `The ledger is damaged at position ${position}. Run \`index-ledger verify\` to see how. Restore a backup, or recover what is left with \`index-ledger export FILE --salvage\`.`,
    );
  }
}

function indexRecord(catalog: Catalog, record: LedgerRecord, commitStart: number, mentions: Mentions): void {
  const { position, count, type, actor, hash } = record;
  const { connection } = catalog;
  let span: Span;
  try {
    checkKnown(record, () => catalog.entry(position - 1)?.hash ?? EMPTY_HEAD.hash);
    span = isObservationType(type) ? indexPack(catalog, type, record) : indexSingle(catalog, record);
  } catch (error) {
    throw sqliteCode(error) || error instanceof NewerLedger ? error : new UnreadableRecord(position);
  }
  const { role, firstDay, lastDay, firstStamp, lastStamp, isLive = false } = span;
  connection
    .statement('INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)')
    .run(
      position,
      count,
      type,
      role,
      actor,
      firstDay,
      lastDay,
      firstStamp,
      lastStamp,
      commitStart,
      hash,
      Number(isLive),
    );
  mentions.add(position, span);
  if (!catalog.local) connection.statement('INSERT INTO copies VALUES (?, ?)').run(position, canonicalJson(record));
  if (record.endsCommit)
    connection.statement('INSERT INTO commits VALUES (?, ?)').run(lastPositionOf(record), record.recordedAt);
}

/** Adds records to the catalog, within a transaction. Those that another process has added already are passed over. */
export function indexRecords(catalog: Catalog, records: readonly LedgerRecord[]): void {
  const progress = catalog.progress();
  let next = progress ? lastPositionOf(progress) + 1 : 1;
  let commitStart = catalog.headAt(next).position + 1;
  const mentions = new Mentions(catalog);
  for (const record of records) {
    if (record.position < next) continue;
    if (record.position > next) throw new UnreadableRecord(next);
    indexRecord(catalog, record, commitStart, mentions);
    next += record.count;
    if (record.endsCommit) commitStart = next;
  }
}

/** Adds a record without those before it, for an outline. */
export function indexApart(catalog: Catalog, record: LedgerRecord, commitStart: number): void {
  indexRecord(catalog, record, commitStart, new Mentions(catalog));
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
