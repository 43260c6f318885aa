import { existsSync } from 'node:fs';
import { Inject, Injectable } from '@nestjs/common';
import type { Wound } from '#events';
import { type Head, type LedgerStore, recordsThrough, VerificationFailure } from '#ledger';
import { LEDGER_STORE, Projector, RecordsNeeded } from '#projections';
import type { SignedCheckpoint } from '../checkpoint/checkpoint';
import type { WithProgress } from '../progress';
import { audit, type AuditSubject, checkScope, type Verification, type VerifyOptions } from './audit';
import { checkCache } from './cache-check';
import { outlineThrough, signedStart } from './since';

/** Proves the ledger from its events, and then the caches from that proof. */
@Injectable()
export class VerifyLedger {
  constructor(
    @Inject(LEDGER_STORE) private readonly store: LedgerStore,
    private readonly projector: Projector,
  ) {}

  async run({ position }: Head, options: VerifyOptions): Promise<Verification> {
    checkScope(options);
    if (options.since) return this.since(position, options.since, options);
    return audit(this.subject(position), options, (verification, trusted) => {
      if (verification.scope) return verification;
      options.onProgress?.({ stage: 'Checking the caches', done: 0 });
      return this.projector.read(({ fold }) => ({
        ...verification,
        snapshots: checkCache(trusted, fold.catalog, verification.position),
      }));
    });
  }

  /** What the first release stored wrongly. Any other fault fails as it does in `run`. */
  wounds({ position }: Head, options: WithProgress): Promise<readonly Wound[]> {
    return audit({ ...this.subject(position), listsWounds: true }, options, ({ wounds }) => wounds);
  }

  /** Starts from the checkpoint's outline, and reads further back whenever a new commit turns out to rest on that. */
  private async since(position: number, checkpoint: SignedCheckpoint, options: VerifyOptions): Promise<Verification> {
    const start = await this.projector.read(({ fold }) => signedStart(fold, checkpoint));
    for (let after = start?.recentAfter ?? 0; start && after > 0;) {
      const outline = await this.projector.read(({ fold }) => outlineThrough(fold.catalog, start, after));
      if (outline === undefined || outline.head.position > after) break;
      try {
        return await audit({ ...this.subject(position, outline.head.position), outline }, options, (result) => result);
      } catch (error) {
        // An outline lacks the ids of old ticks, so a failure is believed only once the whole chain bears it out.
        if (error instanceof VerificationFailure) break;
        if (!(error instanceof RecordsNeeded)) throw error;
        after = Math.min(error.position - 1, after - (checkpoint.position - after));
      }
    }
    return audit(this.subject(position), options, (result) => result);
  }

  private subject(position: number, after = 0): AuditSubject {
    const { store } = this;
    return {
      records: recordsThrough(store, position, after),
      size: () => position,
      local: store.local,
      file: existsSync(store.description) ? store.description : undefined,
    };
  }
}
