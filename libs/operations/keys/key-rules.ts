import {
  type ApiKeyIssued,
  type ApiKeyRevoked,
  type Draft,
  draftOfAdministration,
  quoted,
  Refusal,
  type Role,
  ROLES,
  suggestion,
} from '#events';
import { eventOf } from '#ledger';
import type { Current, Fold } from '#projections';

// The rules of issuing and revoking keys. `verify` holds what is stored to them too, so they read no clock.

export interface ApiKey {
  readonly name: string;
  readonly roles: readonly Role[];
  readonly issuedAt: string;
  readonly issuedBy: string;
  readonly revokedAt: string | null;
  /** When it stops working: the end of its own life, or of its overlap with the key that superseded it. */
  readonly expiresAt: string | null;
  /** When a rotation gave its name a newer key. */
  readonly supersededAt: string | null;
}

export const KEY_EVENT_TYPES: readonly string[] = ['ApiKeyIssued', 'ApiKeyRevoked'];

/** Plain enough that two names cannot look alike, since four eyes tells people apart by them. */
const KEY_NAME = /^[a-z0-9][a-z0-9._@-]{0,63}$/;

/** What an event does to a key of the same name that is not revoked. */
function changed(key: ApiKey, event: ApiKeyIssued | ApiKeyRevoked, at: string): ApiKey {
  if (event.type === 'ApiKeyRevoked')
    return event.supersededOnly && key.supersededAt === null ? key : { ...key, revokedAt: at };
  const { overlapUntil = at } = event;
  const expiresAt = key.expiresAt !== null && key.expiresAt < overlapUntil ? key.expiresAt : overlapUntil;
  return { ...key, expiresAt, supersededAt: key.supersededAt ?? at };
}

/** By the hash of the key, oldest first. */
export function keysAt({ catalog }: Fold, position: number): Map<string, ApiKey> {
  const keys = new Map<string, ApiKey>();
  const entries = KEY_EVENT_TYPES.flatMap((type) => catalog.entriesOfType(type, position));
  for (const entry of entries.sort((a, b) => a.position - b.position)) {
    const record = catalog.record(entry.position);
    const event = eventOf<ApiKeyIssued | ApiKeyRevoked>(record);
    for (const [hash, key] of keys)
      if (key.name === event.name && key.revokedAt === null) keys.set(hash, changed(key, event, record.recordedAt));
    if (event.type === 'ApiKeyRevoked') continue;
    const { name, roles, sha256, expiresAt = null } = event;
    const issued = { issuedAt: record.recordedAt, issuedBy: record.actor };
    keys.set(sha256, { name, roles, ...issued, revokedAt: null, expiresAt, supersededAt: null });
  }
  return keys;
}

const unrevoked = ({ fold, head }: Current): ApiKey[] =>
  [...keysAt(fold, head.position).values()].filter(({ revokedAt }) => revokedAt === null);

/** The newest key of a name that is not revoked, though it may have expired. */
export function newestKey(current: Current, name: string): ApiKey {
  const keys = unrevoked(current);
  const newest = keys.findLast((key) => key.name === name);
  if (newest) return newest;
  const near = suggestion(
    name,
    keys.map((key) => key.name),
  );
  throw new Refusal('not-found', `No key in use is named ${quoted(name)}. ${near}\`keys list\` shows them.`);
}

export function checkedRoles(name: string, asked: readonly string[]): Role[] {
  const roles = ROLES.filter((role) => asked.includes(role));
  const unknown = asked.find((role) => !(roles as string[]).includes(role));
  if (!KEY_NAME.test(name))
    throw new Refusal(
      'usage',
      `${quoted(name)} will not do as a key's name. Use up to 64 lower-case letters, digits and . _ @ -`,
    );
  if (unknown !== undefined || roles.length === 0)
    throw new Refusal(
      'usage',
      `${quoted(unknown)} is not a role. ${suggestion(unknown ?? '', ROLES)}They are ${ROLES.join(', ')}.`,
    );
  return roles;
}

/** Instants of this one form can be compared as text. */
function checkInstant(instant: string | undefined): void {
  if (instant !== undefined && !(instant.length === 24 && new Date(instant).toJSON() === instant))
    throw new Refusal('usage', `${quoted(instant)} is not an instant in UTC, to the millisecond.`);
}

export function issueOf(current: Current, issued: Omit<ApiKeyIssued, 'type'>): Draft {
  const { name, sha256, expiresAt, overlapUntil } = issued;
  [expiresAt, overlapUntil].forEach(checkInstant);
  const roles = overlapUntil === undefined ? checkedRoles(name, issued.roles) : newestKey(current, name).roles;
  if (overlapUntil === undefined && unrevoked(current).some((key) => key.name === name))
    throw new Refusal('conflict', `There is a key named ${name} already. Rotate or revoke it, or choose another name.`);
  return draftOfAdministration({ type: 'ApiKeyIssued', name, roles, sha256, expiresAt, overlapUntil }, 'keys');
}

export function revocationOf(current: Current, revoked: { name: string; supersededOnly?: boolean }): Draft {
  const { name } = newestKey(current, revoked.name);
  const supersededOnly = revoked.supersededOnly ? true : undefined;
  if (supersededOnly && !unrevoked(current).some((key) => key.name === name && key.supersededAt !== null))
    throw new Refusal('not-found', `${name} has no superseded key to revoke: it has only its newest.`);
  return draftOfAdministration({ type: 'ApiKeyRevoked', name, supersededOnly }, 'keys');
}
