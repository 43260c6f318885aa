import type { IndexStatus, LevelRow } from '#operations';
import { table } from './table';

export function levelTable(rows: readonly LevelRow[]): string[] {
  return table(
    {
      time: (row) => row.time,
      index: (row) => row.index,
      level: (row) => row.level,
      status: (row) => row.status,
      'first published': (row) => row.publishedLevel,
      flags: (row) => row.flags.join(' '),
    },
    rows,
  );
}

export function indexTable(rows: readonly IndexStatus[]): string[] {
  return table(
    {
      index: (row) => row.index,
      name: (row) => row.name,
      kind: (row) => row.kind,
      base: (row) => row.baseDate,
      time: (row) => row.time,
      level: (row) => row.level,
      change: (row) => row.changePercent && `${row.changePercent}%`,
      status: (row) => row.status,
      flags: (row) => row.flags.join(' '),
    },
    rows,
  );
}
