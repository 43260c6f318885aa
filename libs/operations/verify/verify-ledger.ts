import { Inject, Injectable } from '@nestjs/common';
import { type Head, type LedgerStore, recordsThrough } from '#ledger';
import { LEDGER_STORE, localLookup, Projector } from '#projections';
import { audit, type Verification, type VerifyOptions } from './audit';
import { checkCache } from './cache-check';

/** Proves the ledger from its events, and then the caches from that proof. */
@Injectable()
export class VerifyLedger {
  constructor(
    @Inject(LEDGER_STORE) private readonly store: LedgerStore,
    private readonly projector: Projector,
  ) {}

  async run({ position }: Head, options: VerifyOptions): Promise<Verification> {
    const subject = {
      records: recordsThrough(this.store, position),
      size: () => position,
      local: localLookup(this.store),
    };
    return audit(subject, options, (verification, trusted) => {
      options.onProgress?.({ stage: 'Checking the caches', done: 0 });
      return this.projector.read(({ fold }) => ({
        ...verification,
        snapshots: checkCache(trusted, fold.catalog, verification.position),
      }));
    });
  }
}
