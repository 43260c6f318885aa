import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { from, merge, mergeAll, retry, Subscription, tap } from 'rxjs';
import type { DueClose, IndexLedger, LiveReport } from '#operations';
import { PublisherAlerts } from './alerts/publisher-alerts';
import { Background } from './background/background';
import { Metrics } from './metrics';
import { LEDGER, type Logger, LOGGER, type ServerSettings, SETTINGS } from './settings';
import { Warnings } from './warnings';

/** Keeps the projections up with other writers, passes the ledger's warnings on and, if asked to, runs the 15 s publisher. */
@Injectable()
export class LiveService implements OnModuleDestroy {
  private readonly running = new Subscription();

  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    @Inject(SETTINGS) private readonly settings: ServerSettings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly metrics: Metrics,
    private readonly warnings: Warnings,
    private readonly alerts: PublisherAlerts,
    private readonly background: Background,
  ) {}

  start(): void {
    const { live, closeDelaySeconds, closesInBackground } = this.settings;
    // One that was noticed before the server started is not told again. A store that is down is logged elsewhere.
    const earlier = from(this.ledger.rollbacks().catch(() => [])).pipe(mergeAll());
    this.running.add(merge(earlier, this.ledger.warnings$).subscribe((warning) => this.warnings.note(warning)));
    this.running.add(this.ledger.positions$.subscribe());
    if (!live) return;
    const closeElsewhere = closesInBackground
      ? (close: DueClose): Promise<LiveReport[]> => this.background.run('closeAutomatically', close)
      : undefined;
    const reports = this.ledger.publish({ actor: 'publisher', closeDelaySeconds, closeElsewhere }).pipe(
      tap({
        error: (error: unknown) => {
          this.logger.error({ err: error }, 'the publisher met a fault, and starts again');
          this.alerts.forgetDoubts();
        },
      }),
      retry({ delay: 1_000 }),
    );
    this.running.add(reports.subscribe((report) => this.note(report)));
  }

  onModuleDestroy(): void {
    this.running.unsubscribe();
  }

  private note(report: LiveReport): void {
    const { logger, metrics } = this;
    this.alerts.note(report);
    if (report.kind === 'published' || report.kind === 'missed') metrics.marks.inc({ outcome: report.kind });
    switch (report.kind) {
      case 'published':
        metrics.markDelay.observe(report.delayMilliseconds / 1_000);
        return logger.info(
          { at: report.at, position: report.position, delayMilliseconds: report.delayMilliseconds },
          'published a mark',
        );
      case 'missed':
        // A restart can miss thousands, which its alert sums up.
        return logger[report.cause === 'restart' ? 'debug' : 'warn'](
          { at: report.at, cause: report.cause },
          'missed a mark',
        );
      case 'closed':
        return logger.info({ through: report.through, position: report.position, warnings: report.warnings }, 'closed');
      case 'back-calculated':
        return logger.info({ indices: report.indices, position: report.position }, 'calculated back');
      case 'problem':
        return logger.warn(`${report.message} It is tried again at each mark.`);
    }
  }
}
