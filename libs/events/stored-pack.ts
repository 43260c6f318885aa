import type { ObservationType } from './facts';
import type { Observation } from './observations';
import { type Pack, type PackRow, stampAt } from './packs';
import { present } from './refusal';

type Columns = Omit<Pack, 'values' | 'lines'>;

const LINES = ',"lines":';
const VALUES = ',"values":["';
const NAMES = /,"names":(\[(?:"(?:[^"\\]|\\.)*",?)*\])/y;
const BETWEEN_VALUES = '","'.length;
const QUOTE = 34;
/** A typed array is smaller than a list, but takes longer to make than a small pack takes to read. */
const MOST_LISTED = 256;

/**
 * A pack as it is read back from canonical JSON, in which the values come last and need no escapes. Few of its values
 * and lines are ever asked for, so they stay text until then.
 */
export class StoredPack implements Columns {
  readonly names: Columns['names'];
  readonly of: Columns['of'];
  readonly dates: Columns['dates'];
  readonly day: Columns['day'];
  readonly milliseconds: Columns['milliseconds'];
  readonly nanoseconds: Columns['nanoseconds'];
  readonly ids: Columns['ids'];
  readonly notes: Columns['notes'];
  private readonly valuesStart: number;
  private starts: Uint32Array | number[] | undefined;
  private soughtFrom = 0;
  private lines: readonly number[] | undefined;

  constructor(private readonly data: string) {
    const [linesStart, linesEnd] = linesIn(data);
    // From the front, since `lastIndexOf` is slow over a long text. No string in JSON holds a bare quote.
    this.valuesStart = data.indexOf(VALUES, linesEnd);
    if (linesStart < 0 || this.valuesStart < 0) throw new Error('This is not a pack in canonical form.');
    const columns = JSON.parse(`${data.slice(0, linesStart)}${data.slice(linesEnd, this.valuesStart)}}`) as Columns;
    ({ names: this.names, of: this.of, dates: this.dates, day: this.day, ids: this.ids, notes: this.notes } = columns);
    ({ milliseconds: this.milliseconds, nanoseconds: this.nanoseconds } = columns);
  }

  /** Whether it has one value for each row. */
  get isWhole(): boolean {
    return this.startsFrom(0)[0] === this.valuesStart + VALUES.length;
  }

  valueAt(row: number): string {
    const starts = this.startsFrom(row);
    return this.data.slice(present(starts[row]), present(starts[row + 1]) - BETWEEN_VALUES);
  }

  lineAt(row: number): number {
    if (this.lines === undefined) {
      const [start, end] = linesIn(this.data);
      this.lines = JSON.parse(this.data.slice(start + LINES.length, end)) as number[];
    }
    return present(this.lines[row]);
  }

  /** Where each value starts, from a row on. They are sought from the end, since the catalog needs only the last few. */
  private startsFrom(first: number): ArrayLike<number> {
    const { data, valuesStart } = this;
    const rows = this.of.length;
    if (this.starts === undefined) {
      this.starts = rows > MOST_LISTED ? new Uint32Array(rows + 1) : new Array<number>(rows + 1);
      this.starts[(this.soughtFrom = rows)] = data.length;
    }
    const { starts } = this;
    for (let row = this.soughtFrom - 1; row >= first; row--) {
      let at = (starts[row + 1] as number) - BETWEEN_VALUES;
      while (at > valuesStart && data.charCodeAt(at - 1) !== QUOTE) at--;
      starts[row] = Math.max(at, 0);
      this.soughtFrom = row;
    }
    return starts;
  }
}

function linesIn(data: string): readonly [start: number, end: number] {
  const start = data.indexOf(LINES);
  return [start, data.indexOf(']', start) + 1];
}

/** A canonical pack's names, and whether its rows have ids. Those rows are most of the work of reading a large one. */
export function namesInPack(data: string): Pick<Pack, 'names'> & { readonly hasIds: boolean } {
  const [linesStart, linesEnd] = linesIn(data);
  NAMES.lastIndex = data.indexOf(',"names":', linesEnd);
  const names = JSON.parse(present(NAMES.exec(data)?.[1])) as string[];
  return { names, hasIds: data.lastIndexOf(',"ids":', linesStart) >= 0 };
}

export function readPack(data: string): StoredPack {
  return new StoredPack(data);
}

export function rowAt(type: ObservationType, pack: StoredPack, row: number): PackRow {
  const observation: Observation = {
    type,
    name: present(pack.names[present(pack.of[row])]),
    day: pack.day ?? present(pack.dates?.[row]),
    stamp: pack.day === undefined ? undefined : stampAt(pack, row),
    value: pack.valueAt(row),
    id: pack.ids?.[row] ?? undefined,
    note: pack.notes?.[row] ?? undefined,
  };
  return { observation, line: pack.lineAt(row) };
}
