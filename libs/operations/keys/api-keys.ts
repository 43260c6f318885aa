import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import {
  type ApiKeyIssued,
  type ApiKeyRevoked,
  type Draft,
  draftOfAdministration,
  quoted,
  Refusal,
  type Role,
  ROLES,
  sha256,
  suggestion,
} from '#events';
import { eventOf } from '#ledger';
import { type Answer, type AsOf, type Current, type Fold, Readings } from '#projections';
import { LedgerWriter, type WriteOptions, type Written } from '../writing/writer';

export interface ApiKey {
  readonly name: string;
  readonly roles: readonly Role[];
  readonly issuedAt: string;
  readonly issuedBy: string;
  readonly revokedAt: string | null;
}

export interface Identification {
  /** True once any key has been issued, also if all are revoked: revoking must never open the service up. */
  readonly keysRequired: boolean;
  readonly key: ApiKey | undefined;
}

/** Plain enough that two names cannot look alike, since four eyes tells people apart by them. */
const KEY_NAME = /^[a-z0-9][a-z0-9._@-]{0,63}$/;

/** By the hash of the key. */
function keysAt({ catalog }: Fold, position: number): Map<string, ApiKey> {
  const keys = new Map<string, ApiKey>();
  const entries = ['ApiKeyIssued', 'ApiKeyRevoked'].flatMap((type) => catalog.entriesOfType(type, position));
  for (const entry of entries.sort((a, b) => a.position - b.position)) {
    const record = catalog.record(entry.position);
    const event = eventOf<ApiKeyIssued | ApiKeyRevoked>(record);
    if (event.type === 'ApiKeyIssued')
      keys.set(event.sha256, {
        name: event.name,
        roles: event.roles,
        issuedAt: record.recordedAt,
        issuedBy: record.actor,
        revokedAt: null,
      });
    else
      keys.forEach(
        (key, hash) =>
          key.name === event.name && key.revokedAt === null && keys.set(hash, { ...key, revokedAt: record.recordedAt }),
      );
  }
  return keys;
}

const activeNames = (keys: Map<string, ApiKey>): string[] =>
  [...keys.values()].filter(({ revokedAt }) => revokedAt === null).map(({ name }) => name);

function checkedRoles({ name, roles: asked }: { readonly name: string; readonly roles: readonly string[] }): Role[] {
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

export function issueOf({ fold, head }: Current, issued: Omit<ApiKeyIssued, 'type'>): Draft {
  const { name } = issued;
  const roles = checkedRoles(issued);
  if (activeNames(keysAt(fold, head.position)).includes(name))
    throw new Refusal('conflict', `There is a key named ${name} already. Revoke it first, or choose another name.`);
  return draftOfAdministration({ type: 'ApiKeyIssued', name, roles, sha256: issued.sha256 }, 'keys');
}

export function revocationOf({ fold, head }: Current, name: string): Draft {
  const names = activeNames(keysAt(fold, head.position));
  if (!names.includes(name))
    throw new Refusal(
      'not-found',
      `No key in use is named ${quoted(name)}. ${suggestion(name, names)}\`keys list\` shows them.`,
    );
  return draftOfAdministration({ type: 'ApiKeyRevoked', name }, 'keys');
}

/** Keys are events, so that every server of a ledger knows them, and an auditor sees who could write when. */
@Injectable()
export class ApiKeys {
  private known: { readonly version: number; readonly keys: Map<string, ApiKey> } | undefined;

  constructor(
    private readonly readings: Readings,
    private readonly writer: LedgerWriter,
  ) {}

  /** The key itself is in this answer and nowhere else. */
  async create(
    request: { readonly name: string; readonly roles: readonly string[] } & Omit<WriteOptions, 'request'>,
  ): Promise<Written<{ name: string; roles: Role[]; key: string }>> {
    const { name, actor, expectPosition } = request;
    const roles = checkedRoles(request);
    const key = `ilk_${randomBytes(32).toString('base64url')}`;
    return this.writer.write({ actor, expectPosition }, (current) => {
      const draft = issueOf(current, { name, roles, sha256: sha256(key) });
      return { outcome: { name, roles, key }, drafts: () => [draft] };
    });
  }

  revoke(request: { readonly name: string } & WriteOptions): Promise<Written<{ name: string }>> {
    const { name } = request;
    return this.writer.write(request, (current) => {
      const draft = revocationOf(current, name);
      return { outcome: { name }, drafts: () => [draft] };
    });
  }

  list(asOf: AsOf = {}): Promise<Answer & { rows: ApiKey[] }> {
    return this.readings.answer(asOf, ({ fold, position }) => ({ rows: [...keysAt(fold, position).values()] }));
  }

  /** Asks the ledger each time, so that a revocation by any process counts from the next request. */
  identify(secret: string | undefined): Promise<Identification> {
    return this.readings.answer({}, ({ fold, position }) => {
      const version = fold.catalog.countOf(['ApiKeyIssued', 'ApiKeyRevoked'], position);
      if (this.known?.version !== version) this.known = { version, keys: keysAt(fold, position) };
      const key = secret === undefined ? undefined : this.known.keys.get(sha256(secret));
      return { keysRequired: version > 0, key: key?.revokedAt === null ? key : undefined };
    });
  }
}
