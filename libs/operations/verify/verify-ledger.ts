import { Inject, Injectable } from '@nestjs/common';
import type { Wound } from '#events';
import { type Head, type LedgerStore, recordsThrough } from '#ledger';
import { LEDGER_STORE, localLookup, Projector } from '#projections';
import type { WithProgress } from '../progress';
import { audit, type AuditSubject, type Verification, type VerifyOptions } from './audit';
import { checkCache } from './cache-check';

/** Proves the ledger from its events, and then the caches from that proof. */
@Injectable()
export class VerifyLedger {
  constructor(
    @Inject(LEDGER_STORE) private readonly store: LedgerStore,
    private readonly projector: Projector,
  ) {}

  async run({ position }: Head, options: VerifyOptions): Promise<Verification> {
    return audit(this.subject(position), options, (verification, trusted) => {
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

  private subject(position: number): AuditSubject {
    return { records: recordsThrough(this.store, position), size: () => position, local: localLookup(this.store) };
  }
}
