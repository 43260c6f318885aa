import { Inject, Injectable } from '@nestjs/common';
import type { LedgerWarning } from '#operations';
import { Metrics } from './metrics';
import { type Logger, LOGGER } from './settings';

/** Puts the warnings of the ledger, from whichever thread, in the log and the metrics. */
@Injectable()
export class Warnings {
  private readonly rollbacksLogged = new Set<string>();

  constructor(
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly metrics: Metrics,
  ) {}

  note({ message, ...warning }: LedgerWarning): void {
    if (warning.kind === 'rollback') {
      // Each thread notices it for itself.
      if (this.rollbacksLogged.has(warning.seenHash)) return;
      this.rollbacksLogged.add(warning.seenHash);
    }
    this.metrics.warnings.inc({ kind: warning.kind });
    this.logger.warn(warning, message);
  }
}
