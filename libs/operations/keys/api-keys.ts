import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { type Role, sha256 } from '#events';
import { type Answer, type AsOf, Readings } from '#projections';
import { Clock } from '../clock';
import { LedgerWriter, type WriteOptions, type Written } from '../writing/writer';
import { type ApiKey, checkedRoles, issueOf, KEY_EVENT_TYPES, keysAt, newestKey, revocationOf } from './key-rules';
import { instantOf } from './lifetimes';

export type { ApiKey };

export interface Identification {
  /** True once any key has been issued, also if all are revoked: revoking must never open the service up. */
  readonly keysRequired: boolean;
  readonly key: ApiKey | undefined;
  /** The key that was shown, if it has been revoked or has expired. */
  readonly lapsed?: ApiKey;
}

interface KeyRequest extends Omit<WriteOptions, 'request'> {
  readonly name: string;
  /** A length of time such as `90d`, or a date or time. */
  readonly expires?: string;
}

export interface IssuedKey {
  readonly name: string;
  readonly roles: Role[];
  /** The key itself is in this answer and nowhere else. */
  readonly key: string;
  readonly expiresAt: string | null;
}

const DEFAULT_OVERLAP = '24h';

const newSecret = (): string => `ilk_${randomBytes(32).toString('base64url')}`;

/** Keys are events, so that every server of a ledger knows them, and an auditor sees who could write when. */
@Injectable()
export class ApiKeys {
  private known: { readonly version: number; readonly keys: Map<string, ApiKey> } | undefined;

  constructor(
    private readonly readings: Readings,
    private readonly writer: LedgerWriter,
    private readonly clock: Clock,
  ) {}

  async create(request: KeyRequest & { readonly roles: readonly string[] }): Promise<Written<IssuedKey>> {
    const { name, actor, expectPosition } = request;
    const [roles, key, expiresAt] = [checkedRoles(name, request.roles), newSecret(), this.expiryOf(request)];
    return this.writer.write({ actor, expectPosition }, (current) => {
      const draft = issueOf(current, { name, roles, sha256: sha256(key), expiresAt });
      return { outcome: { name, roles, key, expiresAt: expiresAt ?? null }, drafts: () => [draft] };
    });
  }

  /**
   * Gives a name a new key with the same roles, and unless `expires` says otherwise as long a life as the last had.
   * The old one works on for the `overlap`. Both write under the one name, so neither can approve what the other proposed.
   */
  async rotate(
    request: KeyRequest & { readonly overlap?: string },
  ): Promise<Written<IssuedKey & { readonly overlapUntil: string }>> {
    const { name, actor, expectPosition, overlap = DEFAULT_OVERLAP } = request;
    const [key, now, asked] = [newSecret(), this.clock.now(), this.expiryOf(request)];
    const overlapUntil = instantOf(overlap, now, 'the overlap');
    return this.writer.write({ actor, expectPosition }, (current) => {
      const { roles, issuedAt, expiresAt: oldEnd } = newestKey(current, name);
      const life = oldEnd === null ? undefined : Date.parse(oldEnd) - Date.parse(issuedAt);
      const expiresAt = asked ?? (life === undefined ? undefined : new Date(now + life).toISOString());
      const draft = issueOf(current, { name, roles, sha256: sha256(key), expiresAt, overlapUntil });
      const oldKeyEnds = oldEnd !== null && oldEnd < overlapUntil ? oldEnd : overlapUntil;
      return {
        outcome: { name, roles: [...roles], key, expiresAt: expiresAt ?? null, overlapUntil: oldKeyEnds },
        drafts: () => [draft],
      };
    });
  }

  /** Revokes all of a name's keys or, with `supersededOnly`, all but its newest. */
  revoke(
    request: { readonly name: string; readonly supersededOnly?: boolean } & WriteOptions,
  ): Promise<Written<{ name: string }>> {
    return this.writer.write(request, (current) => {
      const draft = revocationOf(current, request);
      return { outcome: { name: request.name }, drafts: () => [draft] };
    });
  }

  list(asOf: AsOf = {}): Promise<Answer & { rows: ApiKey[] }> {
    return this.readings.answer(asOf, ({ fold, position }) => ({ rows: [...keysAt(fold, position).values()] }));
  }

  /** Those that work now. */
  async inUse(): Promise<ApiKey[]> {
    return (await this.list()).rows.filter((key) => this.works(key));
  }

  /** Asks the ledger each time, so that a revocation by any process counts from the next request. */
  identify(secret: string | undefined): Promise<Identification> {
    return this.readings.answer({}, ({ fold, position }) => {
      const version = fold.catalog.countOf(KEY_EVENT_TYPES, position);
      if (this.known?.version !== version) this.known = { version, keys: keysAt(fold, position) };
      const key = secret === undefined ? undefined : this.known.keys.get(sha256(secret));
      const keysRequired = version > 0;
      return key && !this.works(key) ? { keysRequired, key: undefined, lapsed: key } : { keysRequired, key };
    });
  }

  private works({ revokedAt, expiresAt }: ApiKey): boolean {
    return revokedAt === null && (expiresAt === null || this.clock.now() < Date.parse(expiresAt));
  }

  private expiryOf({ expires }: KeyRequest): string | undefined {
    return expires === undefined ? undefined : instantOf(expires, this.clock.now(), "a key's expiry");
  }
}
