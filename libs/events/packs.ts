import type { Day } from './days';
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

export function stampAt(pack: Pick<Pack, 'milliseconds' | 'nanoseconds'>, row: number): Stamp {
  return present(pack.milliseconds?.[row]) * MILLISECOND + (pack.nanoseconds?.[row] ?? 0);
}
