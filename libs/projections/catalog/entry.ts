import type { Day, Stamp } from '#events';

/** What a record is to the fold. The catalog stores its place in this list. */
export const ROLES = ['ticks', 'mark', 'other', 'daily', 'reference', 'correction', 'rules', 'decided', 'day'] as const;
export type EntryRole = (typeof ROLES)[number];

/** A record without its data. */
export interface Entry {
  readonly position: number;
  readonly count: number;
  readonly type: string;
  readonly role: EntryRole;
  readonly actor: string;
  readonly firstDay: Day;
  readonly lastDay: Day;
  readonly firstStamp: Stamp | null;
  readonly lastStamp: Stamp | null;
  readonly commitStart: number;
  readonly hash: string;
}
