import type { FactOf } from '#events';
import type { Known } from './known-facts';

/** The checks that are switched on. Null and false mean off. */
export interface Controls {
  readonly maxMovePercent: string | null;
  readonly staleAfterSeconds: number | null;
  readonly waitForCloses: boolean;
  readonly fourEyes: boolean;
  readonly reason: string;
  /** The event that set them. */
  readonly id: string;
  readonly position: number;
}

/** What `controls standard` sets. */
export const STANDARD_CONTROLS = {
  maxMovePercent: '25',
  staleAfterSeconds: '300',
  waitForCloses: true,
  fourEyes: true,
} as const;

export function controlsOf({ fact, id, position }: Known<FactOf<'ControlsSet'>>): Controls {
  const { maxMovePercent = null, staleAfterSeconds, waitForCloses = false, fourEyes = false, reason } = fact;
  const seconds = staleAfterSeconds === undefined ? null : Number(staleAfterSeconds);
  return { maxMovePercent, staleAfterSeconds: seconds, waitForCloses, fourEyes, reason, id, position };
}

export function isAnyOn({ maxMovePercent, staleAfterSeconds, waitForCloses, fourEyes }: Controls): boolean {
  return maxMovePercent !== null || staleAfterSeconds !== null || waitForCloses || fourEyes;
}
