import assert from 'node:assert/strict';
import type { Effects, IndexLedger } from '#operations';
import { instant } from '../support/facts';

/** Calculated marks are sampled at these times, and live ones are all read. */
const SAMPLED = ['09:00:00', '12:00:00'];

export interface Published {
  readonly time: string;
  readonly indices: readonly string[];
}

/** Every official figure that is not provisional, by a name such as `close P 2025-03-10`. */
export async function officialFigures(ledger: IndexLedger, live: readonly Published[], knownAt?: number) {
  const figures = new Map<string, string>();
  const { indices, lastClosed } = await ledger.status({ knownAt });
  const markOf = (index: string, at: string) =>
    ledger.level({ index, at, knownAt }).then(
      ({ time, level, status }) => (time === at ? `${level} ${status}` : 'none'),
      (error) => (['not-found', 'incalculable'].includes(error.code) ? 'none' : Promise.reject(error)),
    );
  for (const { time, indices: published } of live)
    for (const index of published) figures.set(`live ${index} ${time}`, await markOf(index, time));
  if (lastClosed === null) return figures;
  const { rows } = await ledger.history({ indices: indices.map(({ index }) => index), to: lastClosed, knownAt });
  for (const { index, time: day, level } of rows.filter(({ flags }) => !flags.includes('provisional'))) {
    figures.set(`close ${index} ${day}`, level!);
    for (const time of SAMPLED)
      figures.set(`mark ${index} ${instant(day, time)}`, await markOf(index, instant(day, time)));
  }
  for (const { index } of indices.filter(({ kind }) => kind === 'market-cap' || kind === 'performance')) {
    for (const { event, effective, cause, instrument, after } of (await ledger.divisor({ index, knownAt })).rows)
      if (event !== null) figures.set(`divisor ${index} ${effective} ${cause} ${instrument ?? null}`, after);
  }
  return figures;
}

type Figures = Awaited<ReturnType<typeof officialFigures>>;

/** A step that restates nothing may add figures, and changes none. */
export function assertOnlyAdded(before: Figures, after: Figures) {
  const changed = [...before].filter(([name, value]) => after.get(name) !== value);
  assert.deepEqual(
    changed.map(([name, value]) => `${name}: ${value} became ${after.get(name)}`),
    [],
  );
}

/** The figures that a restatement changed are exactly those that it reported. */
export function assertReported(before: Figures, after: Figures, { levels, divisors, marks = [] }: Effects) {
  const changed = (sort: string) =>
    [...new Set([...before.keys(), ...after.keys()])]
      .filter((name) => name.startsWith(sort) && (before.get(name) ?? 'none') !== (after.get(name) ?? 'none'))
      .sort();
  const withValues = (name: string) => `${name} ${before.get(name) ?? null} ${after.get(name) ?? null}`;
  assert.deepEqual(
    changed('close').map(withValues),
    levels.map((each) => `close ${each.index} ${each.day} ${each.before} ${each.after}`).sort(),
  );
  assert.deepEqual(
    changed('divisor').map(withValues),
    divisors
      .map(
        (each) =>
          `divisor ${each.index} ${each.effective} ${each.cause} ${each.instrument} ${each.before} ${each.after}`,
      )
      .sort(),
  );
  const indexAndDay = (name: string) => name.replace(/^\w+ |T\d.*/g, '');
  assert.deepEqual(
    changed('live').map(indexAndDay),
    marks.flatMap(({ index, day, live }) => Array(live).fill(`${index} ${day}`)).sort(),
  );
  const reported = marks.map(({ index, day }) => `${index} ${day}`);
  assert.deepEqual(
    changed('mark').filter((name) => !reported.includes(indexAndDay(name))),
    [],
  );
}

/** All of one index's marks of a closed day, at two positions, against what was reported of them. */
export async function assertMarksReported(
  ledger: IndexLedger,
  index: string,
  day: string,
  since: number,
  { marks }: Effects,
) {
  const marksAt = async (knownAt?: number) =>
    new Map(
      (await ledger.history({ indices: [index], from: day, to: day, intraday: true, knownAt })).rows.map((row) => [
        row.time,
        row,
      ]),
    );
  const [before, after] = [await marksAt(since), await marksAt()];
  const times = [...new Set([...before.keys(), ...after.keys()])].filter((time) =>
    (['level', 'status'] as const).some((field) => before.get(time)?.[field] !== after.get(time)?.[field]),
  );
  const reported = marks.find((each) => each.index === index && each.day === day);
  assert.equal(reported?.marks ?? 0, times.length, `marks of ${index} on ${day}`);
  if (reported === undefined) return;
  const sizeOf = (old?: string | null, now?: string | null) =>
    old && now ? Math.round(Math.abs(Number(now) - Number(old)) * 10_000) : 0;
  const sizes = times.map((time) => sizeOf(before.get(time)?.level, after.get(time)?.level));
  assert.equal(sizeOf(reported.largest.before, reported.largest.after), Math.max(...sizes));
  const opening = [...after.values()].find(({ status }) => status === 'opening');
  assert.deepEqual(reported.openingAfter, opening ? { time: opening.time, level: opening.level } : null);
}
