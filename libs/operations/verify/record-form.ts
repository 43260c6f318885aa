import {
  addDays,
  type Day,
  DATE,
  draftOfPack,
  factOf,
  isObject,
  isObservationType,
  MILLISECOND,
  NAME,
  type ObservationType,
  type Pack,
  quoted,
  readObservation,
  ROWS_PER_PACK,
  stampAt,
  startOfDay,
  type StoredPack,
  TEXT,
  valueRuleOf,
} from '#events';
import { type LedgerRecord, VerificationFailure } from '#ledger';
import { plainPack } from './plain-pack';

type Flaw = readonly [what: string, expected: string, found: unknown, row?: number];
type Test = (value: unknown) => boolean;

const isWhole =
  (lowest: number, below: number): Test =>
  (value) =>
    Number.isInteger(value) && (value as number) >= lowest && (value as number) < below;

/** What each cell of each column must be, in words and as a test. */
function columnsOf(type: ObservationType, pack: Pack): Record<string, readonly [expected: string, Test]> {
  const value = valueRuleOf(type);
  const dayLength = (day: Day): number => startOfDay(addDays(day, 1)) - startOfDay(day);
  const times: ReturnType<typeof columnsOf> =
    pack.day === undefined
      ? { dates: [DATE.expected, DATE.accepts] }
      : {
          milliseconds: ['a time in that day', isWhole(0, dayLength(pack.day))],
          ...(pack.nanoseconds && { nanoseconds: ['less than a millisecond', isWhole(0, MILLISECOND)] }),
        };
  return {
    of: ['a place in "names"', isWhole(0, pack.names.length)],
    values: [value.expected, value.accepts],
    lines: ['a line from 1', isWhole(1, Infinity)],
    ...times,
    ...(pack.ids && { ids: [NAME.expected, (id) => id === null || NAME.accepts(id)] }),
    ...(pack.notes && { notes: [TEXT.expected, (note) => note === null || TEXT.accepts(note)] }),
  };
}

/** Checks each record on its own, as it is read: what needs no other event to be judged. */
export class RecordForms {
  private packs = new Map<number, StoredPack>();
  /** By type, and apart for ticks and for figures of a whole day. */
  private readonly validNames = new Map<string, Set<string>>();
  private actor: string | undefined;

  check(record: LedgerRecord): void {
    const { type, position, endsCommit, actor } = record;
    const flaw = this.headerFlaw(record) ?? (isObservationType(type) ? this.packFlaw(type, record) : undefined);
    this.actor = endsCommit ? undefined : actor;
    if (flaw === undefined) return;
    const [what, expected, found, row] = flaw;
    const rule = row === undefined ? 'record' : 'import';
    throw new VerificationFailure(position + (row ?? 0), `this ${type} ${what}.`, expected, quoted(found), rule);
  }

  /** The packs that it has read since it was last asked, by position, so that nobody reads them again. */
  takePacks(): ReadonlyMap<number, StoredPack> {
    const { packs } = this;
    this.packs = new Map();
    return packs;
  }

  private headerFlaw({ actor, recordedAt, type, count }: LedgerRecord): Flaw | undefined {
    const most = isObservationType(type) ? ROWS_PER_PACK : 1;
    if (!isWhole(1, most + 1)(count)) return ['has a wrong count', `1 to ${most}`, count];
    if (this.actor !== undefined)
      return actor === this.actor ? undefined : ['has another actor than its commit', this.actor, actor];
    if (!NAME.accepts(actor)) return ['has no valid actor', NAME.expected, actor];
    const isInstant = new Date(recordedAt).toJSON() === recordedAt && recordedAt.length === 24;
    return isInstant ? undefined : ['has no valid time of recording', 'UTC, to the millisecond', recordedAt];
  }

  private packFlaw(type: ObservationType, record: LedgerRecord): Flaw | undefined {
    const plain = plainPack(record);
    if (plain === undefined) return this.cellFlaw(type, record);
    this.packs.set(record.position, plain);
    return this.namesFlaw(type, plain);
  }

  private cellFlaw(type: ObservationType, record: LedgerRecord): Flaw | undefined {
    const { data } = record;
    const parsed = parsedOrText(data);
    if (
      !isObject(parsed) ||
      !Array.isArray(parsed['names']) ||
      !(parsed['day'] === undefined || DATE.accepts(parsed['day']))
    )
      return ['is not a pack', 'the columns of docs/ledger-format.md', record.data];
    const pack = parsed as unknown as Pack;
    const columns = columnsOf(type, pack);
    const extra = Object.keys(pack).find((name) => !Object.hasOwn(columns, name) && name !== 'names' && name !== 'day');
    if (extra !== undefined) return ['has a column too many', Object.keys(columns).join(', '), extra];
    for (const [name, [expected, accepts]] of Object.entries(columns)) {
      const cells = parsed[name];
      if (!Array.isArray(cells) || cells.length !== record.count)
        return [`lacks rows in "${name}"`, `${record.count} rows`, cells];
      const row = cells.findIndex((cell) => !accepts(cell));
      if (row >= 0) return [`is not valid, in "${name}"`, expected, cells[row], row];
    }
    const draft = draftOfPack(type, pack, '');
    if (draft.stream !== record.stream || draft.time !== record.time)
      return ['has a wrong stream or time', `${draft.stream} ${draft.time}`, `${record.stream} ${record.time}`];
    if (draft.data !== data) return ['is not in canonical form', draft.data.slice(0, 60), record.data];
    if (new Set(pack.of).size !== pack.names.length) return namesMisused(pack.names);
    return this.namesFlaw(type, pack) ?? orderFlaw(pack);
  }

  private namesFlaw(
    type: ObservationType,
    { names, of, day, dates }: Pick<Pack, 'names' | 'of' | 'day' | 'dates'>,
  ): Flaw | undefined {
    if (names.length > 1 && new Set(names).size !== names.length) return namesMisused(names);
    const kind = day === undefined ? `daily ${type}` : type;
    const valid = this.validNames.get(kind) ?? new Set();
    this.validNames.set(kind, valid);
    for (const name of names) {
      if (valid.has(name)) continue;
      const sample = {
        type,
        name,
        day: day ?? dates?.[0] ?? '',
        stamp: day === undefined ? undefined : 0,
        value: '1',
        id: undefined,
        note: undefined,
      };
      if (typeof name !== 'string' || readObservation(factOf(sample))?.name !== name)
        return [
          'names no valid series',
          `a series that a ${type} ${day ? 'with a time' : 'of a whole day'} may have`,
          name,
          of.indexOf(names.indexOf(name)),
        ];
      valid.add(name);
    }
    return undefined;
  }
}

const namesMisused = (names: readonly string[]): Flaw => [
  'has names that repeat or are not used',
  'each once, and each used',
  names,
];

function orderFlaw(pack: Pack): Flaw | undefined {
  for (let row = 1; pack.day !== undefined && row < pack.of.length; row++)
    if (stampAt(pack, row) < stampAt(pack, row - 1))
      return ['is out of order', 'rows in time order', pack.milliseconds?.[row], row];
  return undefined;
}

function parsedOrText(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return json;
  }
}
