/** Threads take the live commits in stretches of this many positions, which is a few hours of a busy day. */
export const STRETCH = 32_768;

/** What another thread is given. */
export interface Assignment {
  readonly catalogFile: string;
  /** Absent if the catalog holds the records. */
  readonly ledgerFile: string | undefined;
  readonly through: number;
  /** One for each stretch: 0 until a thread takes it. */
  readonly claims: Int32Array;
}

/** How many marks were untimed, or null if a commit failed. */
export type Finding = number | null;

export const stretchOf = (commitEnd: number): number => Math.floor((commitEnd - 1) / STRETCH);

export const claim = (claims: Int32Array, stretch: number): boolean =>
  Atomics.compareExchange(claims, stretch, 0, 1) === 0;
