import type { Day } from './days';
import type { ObservationType } from './facts';
import { MILLISECOND, type Stamp } from './moments';
import type { Observation } from './observations';
import { present } from './refusal';

/** Observations of one type, column by column. Row `n` is the event at the record's position plus `n`. */
export interface Pack {
  readonly names: readonly string[];
  /** Each row's place in `names`. */
  readonly of: readonly number[];
  readonly values: readonly string[];
  /** Each row's line in its source. */
  readonly lines: readonly number[];
  /** For figures of a whole day. */
  readonly dates?: readonly Day[];
  /** For timed rows, which are in time order: their Paris day, and the time since it began. */
  readonly day?: Day;
  readonly milliseconds?: readonly number[];
  readonly nanoseconds?: readonly number[];
  readonly ids?: readonly (string | null)[];
  readonly notes?: readonly (string | null)[];
}

export interface PackRow {
  readonly observation: Observation;
  readonly line: number;
}

export const ROWS_PER_PACK = 4_096;
/** Bounds the text in one pack, so that every record fits one EventStoreDB append. */
const CHARACTERS_PER_PACK = 100_000;

function packOf(rows: readonly PackRow[]): Pack {
  const places = new Map<string, number>();
  const column = <T>(read: (observation: Observation) => T): T[] => rows.map((row) => read(row.observation));
  const sparse = <T>(values: T[], blank: T): T[] | undefined =>
    values.some((value) => value !== blank) ? values : undefined;
  const of = column(({ name }) => places.get(name) ?? places.set(name, places.size).size - 1);
  const first = present(rows[0]).observation;
  const times =
    first.stamp === undefined
      ? { dates: column(({ day }) => day) }
      : {
          day: first.day,
          milliseconds: column(({ stamp = 0 }) => Math.floor(stamp / MILLISECOND)),
          nanoseconds: sparse(
            column(({ stamp = 0 }) => stamp - Math.floor(stamp / MILLISECOND) * MILLISECOND),
            0,
          ),
        };
  return {
    names: [...places.keys()],
    of,
    values: column(({ value }) => value),
    lines: rows.map(({ line }) => line),
    ...times,
    ids: sparse(
      column(({ id }) => id ?? null),
      null,
    ),
    notes: sparse(
      column(({ note }) => note ?? null),
      null,
    ),
  };
}

/** Packs rows of one type, in the order given. Timed rows must share their day. */
export function* packRows(rows: readonly PackRow[]): Generator<Pack> {
  let start = 0;
  let characters = 0;
  for (const [place, { observation }] of rows.entries()) {
    characters += observation.name.length + (observation.id?.length ?? 0) + (observation.note?.length ?? 0);
    if (place + 1 === rows.length || place + 1 - start === ROWS_PER_PACK || characters > CHARACTERS_PER_PACK) {
      yield packOf(rows.slice(start, place + 1));
      start = place + 1;
      characters = 0;
    }
  }
}

export function stampAt(pack: Pack, row: number): Stamp {
  return present(pack.milliseconds?.[row]) * MILLISECOND + (pack.nanoseconds?.[row] ?? 0);
}

export function rowAt(type: ObservationType, pack: Pack, row: number): PackRow {
  const observation: Observation = {
    type,
    name: present(pack.names[present(pack.of[row])]),
    day: pack.day ?? present(pack.dates?.[row]),
    stamp: pack.day === undefined ? undefined : stampAt(pack, row),
    value: present(pack.values[row]),
    id: pack.ids?.[row] ?? undefined,
    note: pack.notes?.[row] ?? undefined,
  };
  return { observation, line: present(pack.lines[row]) };
}

const VALUES_START = ',"values":["';
const VALUES_END = '"]}';

/** Reads a stored pack. Its values come last and need no escapes, and splitting them is quicker than parsing them. */
export function readPack(data: string): Pack {
  const start = data.lastIndexOf(VALUES_START);
  if (start < 0 || !data.endsWith(VALUES_END)) throw new Error('This is not a pack in canonical form.');
  const values = data.slice(start + VALUES_START.length, -VALUES_END.length).split('","');
  return { ...(JSON.parse(`${data.slice(0, start)}}`) as Pack), values };
}
