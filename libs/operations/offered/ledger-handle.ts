import type { INestApplicationContext, Type } from '@nestjs/common';
import type { Head, LedgerStore } from '#ledger';
import * as read from '#projections';

/** The foot of `IndexLedger`. Each file in this folder adds to it the methods of one kind of work. */
export class LedgerHandle {
  /** @internal Use `openLedger`. */
  constructor(
    protected readonly context: INestApplicationContext,
    protected readonly store: LedgerStore,
  ) {}

  async head({ knownAt }: read.AsOf = {}): Promise<Head> {
    return knownAt === undefined ? this.store.head() : this.use(read.Readings).answer({ knownAt }, ({ head }) => head);
  }

  protected use<T>(provider: Type<T>): T {
    return this.context.get(provider);
  }
}
