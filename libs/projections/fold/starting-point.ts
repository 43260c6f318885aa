import { createHash } from 'node:crypto';
import type { States } from '#methodology';
import { type Outline, outlineOf } from '../catalog/outline';
import type { Fold } from './fold';
import { encodeStates, type SnapshotKey } from './snapshots';
import { keyOf } from './timeline';

/** All that the days after a position need of those before it, short of their ticks. A checkpoint signs its digest. */
export interface StartingPoint {
  readonly outline: Outline;
  readonly snapshots: readonly (readonly [SnapshotKey, States])[];
  /** The position before the first tick or mark of the last closed day, or of any open one. */
  readonly recentAfter: number;
  readonly digest: string;
}

/** Reviews look back two closes. The rest let a restatement start no more than twice as far back as it must. */
const CLOSES_BACK = [0, 1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1_024];

export function startingPointAt(fold: Fold, position: number): StartingPoint {
  const outline = outlineOf(fold.catalog, position);
  const timeline = fold.supposing(position, {});
  const closes = fold.chronicle.closes.filter((close) => close.position <= position);
  const snapshots = CLOSES_BACK.flatMap((back) => closes.at(-1 - back) ?? [])
    .reverse()
    .map(({ day }) => [keyOf(timeline.knowledge, day), timeline.statesAfter(day)] as const);
  const { day: lastClosed = '', cutoff = 0 } = closes.at(-1) ?? {};
  const recent = outline.days.flatMap(([day, start]) => (day >= lastClosed ? start - 1 : []));
  const recentAfter = recent.reduce((a, b) => Math.min(a, b), cutoff as number);
  const states = snapshots.map(([{ day, revision, rules }, each]) => [day, revision, rules, encodeStates(each)]);
  const digest = createHash('sha256')
    .update(JSON.stringify([outline, states, recentAfter]))
    .digest('hex');
  return { outline, snapshots, recentAfter, digest };
}
