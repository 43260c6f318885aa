import type { ObservationType } from './facts';
import type { Observation } from './observations';
import { type Pack, type PackRow, stampAt } from './packs';
import { present } from './refusal';

/** A pack as it is read back. Few of its values and lines are ever asked for, so they stay text until then. */
export interface StoredPack extends Omit<Pack, 'values' | 'lines'> {
  valueAt(row: number): string;
  lineAt(row: number): number;
}

const LINES = ',"lines":';
const VALUES = ',"values":["';

/** Reads canonical JSON, in which the values come last and need no escapes. */
export function readPack(data: string): StoredPack {
  const [linesStart, valuesStart] = [data.indexOf(LINES), data.lastIndexOf(VALUES)];
  const linesEnd = data.indexOf(']', linesStart) + 1;
  const columns = JSON.parse(`${data.slice(0, linesStart)}${data.slice(linesEnd, valuesStart)}}`) as Omit<
    Pack,
    'values' | 'lines'
  >;
  const starts = new Uint32Array(columns.of.length + 1);
  let at = (starts[0] = valuesStart + VALUES.length);
  for (let row = 1; row < starts.length; row++) {
    while (at < data.length && data.charCodeAt(at) !== 34) at++;
    starts[row] = at += '","'.length;
  }
  if (linesStart < 0 || valuesStart < 0 || at !== data.length) throw new Error('This is not a pack in canonical form.');
  let lines: readonly number[] | undefined;
  return {
    ...columns,
    valueAt: (row) => data.slice(present(starts[row]), present(starts[row + 1]) - '","'.length),
    lineAt: (row) => present((lines ??= JSON.parse(data.slice(linesStart + LINES.length, linesEnd)) as number[])[row]),
  };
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
