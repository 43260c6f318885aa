import {
  ADMINISTRATION_TYPES,
  canonicalJson,
  CHANGE_TYPES,
  CORRECTION_TYPES,
  type Day,
  dayNumber,
  dayOfTime,
  DECIDED_TYPES,
  FACT_TYPES,
  type FactCorrected,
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
  type StoredPack,
} from '#events';
import { EMPTY_HEAD, lastPositionOf, type LedgerRecord, sqliteCode } from '#ledger';
import type { Catalog } from './catalog';
import type { EntryRole } from './entry';
import { Mentions } from './mentions';
import { checkKnown, NewerLedger } from './newer-ledger';
import { RecordRows } from './record-table';

interface Span {
  readonly role: EntryRole;
  readonly firstDay: Day;
  readonly lastDay: Day;
  readonly firstStamp?: Stamp;
  readonly lastStamp?: Stamp;
  readonly isLive?: boolean;
}

/** Packs that have been read and found whole, by position. */
type ReadPacks = ReadonlyMap<number, StoredPack>;

/** What the records of one transaction are written with. */
interface Tables {
  readonly catalog: Catalog;
  readonly rows: RecordRows;
  readonly mentions: Mentions;
  readonly packs: ReadPacks | undefined;
}

function tablesOf(catalog: Catalog, packs?: ReadPacks): Tables {
  return { catalog, rows: new RecordRows(catalog.connection), mentions: new Mentions(catalog.connection), packs };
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

function indexPack({ catalog, mentions, packs }: Tables, type: ObservationType, record: LedgerRecord): Span {
  const { position, count, data, time } = record;
  const checked = packs?.get(position);
  const pack = checked ?? readPack(data);
  const { names } = pack;
  if (!checked && (pack.of.length !== count || !pack.isWhole))
    throw new Error('The pack does not hold as many rows as its record says.');
  const isLive = pack.dates === undefined && count < names.length * TICKS_PER_SEGMENT;
  mentions.addPack(position, type, names, isLive);
  pack.ids?.forEach((id, row) => indexId(catalog, id, position + row));
  if (pack.dates) {
    const insert = catalog.connection.statement('INSERT INTO daily VALUES (?, ?, ?, ?)');
    const series = names.map((name) => seriesOf(type, name));
    pack.dates.forEach((day, row) => insert.run(series[present(pack.of[row])], day, position + row, pack.valueAt(row)));
    return { role: 'daily', firstDay: time, lastDay: pack.dates.reduce(later) };
  }
  mentions.addTickDay(position, type, names, time);
  const [firstStamp, lastStamp] = [stampAt(pack, 0), stampAt(pack, count - 1)];
  const span: Span = { role: 'ticks', firstDay: time, lastDay: time, firstStamp, lastStamp, isLive };
  if (isLive) return span;
  // Of each series only the ends are noted: a close needs no more, and a mark unpacks only the pack that it falls in.
  const insert = catalog.connection.statement('INSERT INTO segments VALUES (?, ?, ?, ?, ?, ?, ?)');
  names.forEach((name, place) => {
    const last = pack.of.lastIndexOf(place);
    insert.run(
      seriesOf(type, name),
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

const streamOfIndex = (index: string): string => `index-${index}`;

function indexMark({ catalog, mentions }: Tables, { position, data, time, stream }: LedgerRecord): Span {
  const [{ levels }, { day, stamp }] = [JSON.parse(data) as LevelsPublished, present(parseInstant(time))];
  mentions.addLive(position, 'stream', [stream], String);
  mentions.addLive(
    position,
    'index',
    levels.map(({ index }) => index),
    streamOfIndex,
  );
  for (const { index, status } of levels) {
    if (status === 'pre-opening')
      catalog.connection
        .statement('INSERT INTO pre_openings VALUES (?, ?, ?, ?)')
        .run(dayNumber(day), index, position, stamp);
  }
  return { role: 'mark', firstDay: day, lastDay: day, firstStamp: stamp, lastStamp: stamp, isLive: true };
}

function indexSingle({ catalog, mentions }: Tables, record: LedgerRecord, commitStart: number): Span {
  const { type, position, data, time, stream } = record;
  const event = JSON.parse(data) as Naming;
  const role = roleOf(type);
  const day = dayOfTime(time);
  indexId(catalog, event.id, position);
  if (type === 'ImportRefused' || type === 'FactsLeftOut') {
    const { from = day, to = day, streams: named = [] } = event as Partial<FactsLeftOut>;
    mentions.add(position, [stream, ...named]);
    return { role, firstDay: from, lastDay: to };
  }
  if (CHANGE_TYPES.includes(type)) catalog.changes.add(event as FactCorrected, position, commitStart);
  const instruments = [
    event.instrument,
    event.child,
    event.acquirer,
    ...(type === 'CompositionSet' ? present(event.constituents) : []).map(({ instrument }) => instrument),
  ];
  mentions.add(position, [
    stream,
    ...instruments.flatMap((name) => (name ? `instrument-${name}` : [])),
    ...(event.levels ?? []).map(({ index }) => streamOfIndex(index)),
  ]);
  return { role, firstDay: day, lastDay: day };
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

function indexRecord(tables: Tables, record: LedgerRecord, commitStart: number): void {
  const { position, count, type, actor, hash } = record;
  const { catalog, rows } = tables;
  try {
    checkKnown(record, () => catalog.entry(position - 1)?.hash ?? EMPTY_HEAD.hash);
    const span = isObservationType(type)
      ? indexPack(tables, type, record)
      : type === 'LevelsPublished'
        ? indexMark(tables, record)
        : indexSingle(tables, record, commitStart);
    const { role, firstDay, lastDay, firstStamp = null, lastStamp = null, isLive = false } = span;
    const entry = { position, count, type, role, actor, firstDay, lastDay, firstStamp, lastStamp, commitStart, hash };
    rows.add(entry, isLive, record.endsCommit ? record.recordedAt : undefined);
  } catch (error) {
    throw sqliteCode(error) || error instanceof NewerLedger ? error : new UnreadableRecord(position);
  }
  if (!catalog.local)
    catalog.connection.statement('INSERT INTO copies VALUES (?, ?)').run(position, canonicalJson(record));
}

/** Adds records to the catalog, within a transaction. Those that another process has added already are passed over. */
export function indexRecords(catalog: Catalog, records: readonly LedgerRecord[], packs?: ReadPacks): void {
  const progress = catalog.progress();
  let next = progress ? lastPositionOf(progress) + 1 : 1;
  let commitStart = catalog.headAt(next).position + 1;
  const tables = tablesOf(catalog, packs);
  for (const record of records) {
    if (record.position < next) continue;
    if (record.position > next) throw new UnreadableRecord(next);
    indexRecord(tables, record, commitStart);
    next += record.count;
    if (record.endsCommit) commitStart = next;
  }
}

/** Adds a record without those before it, for an outline. */
export function indexApart(catalog: Catalog, record: LedgerRecord, commitStart: number): void {
  indexRecord(tablesOf(catalog), record, commitStart);
}

/** Groups records by their size, so that each transaction is short. */
export async function* inBatches(
  records: AsyncIterable<LedgerRecord>,
  charactersPerBatch = 4_000_000,
): AsyncGenerator<LedgerRecord[]> {
  let batch: LedgerRecord[] = [];
  let characters = 0;
  for await (const record of records) {
    batch.push(record);
    characters += record.data.length + 500;
    if (characters < charactersPerBatch) continue;
    yield batch;
    batch = [];
    characters = 0;
  }
  if (batch.length > 0) yield batch;
}
