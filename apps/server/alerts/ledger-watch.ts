import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { auditTime, interval, merge, startWith, Subscription, throttle } from 'rxjs';
import { type IndexLedger, Refusal, type Standing } from '#operations';
import { Background } from '../background/background';
import { LEDGER, type Logger, LOGGER, type ServerSettings, SETTINGS } from '../settings';
import { Verifications } from '../verification/verifications';
import { Alerts } from './alerts';
import { PublisherAlerts, suspectCondition } from './publisher-alerts';

/** Under a busy feed, this many milliseconds of commits are looked at together. */
const GATHER_MS = 250;
/** A look that met a store that was down is made again, though no commit may follow. */
const AT_LEAST_EVERY_MS = 10_000;

/** Finding suspect prices takes a calculation of the next close. */
const SUSPECTS_EVERY_MS = 2_000;

/** Raises the alerts that follow from what the ledger holds, whichever process stored it. */
@Injectable()
export class LedgerWatch implements OnModuleDestroy {
  private readonly running = new Subscription();
  private suspectsSoughtAt: number | undefined;

  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    @Inject(SETTINGS) private readonly settings: ServerSettings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly background: Background,
    private readonly alerts: Alerts,
    private readonly publisherAlerts: PublisherAlerts,
    private readonly verifications: Verifications,
  ) {}

  async start(): Promise<void> {
    const look = (): Promise<unknown> => this.quietly(this.look());
    const changes = merge(this.ledger.positions$.pipe(auditTime(GATHER_MS)), interval(AT_LEAST_EVERY_MS));
    this.running.add(changes.pipe(throttle(look, { trailing: true })).subscribe());
    // A live server has its publisher to tell it.
    if (!this.settings.live) {
      const seek = (): Promise<unknown> =>
        this.quietly(this.seekSuspects()).then(() => sleep(SUSPECTS_EVERY_MS, undefined, { ref: false }));
      this.running.add(changes.pipe(startWith(0), throttle(seek, { trailing: true })).subscribe());
    }
    await look();
  }

  async look(): Promise<Standing> {
    const standing = await this.ledger.standing();
    if (this.running.closed) return standing;
    this.verifications.note(standing);
    if (standing.lastClose) this.publisherAlerts.noteClosed(standing.lastClose.day);
    this.alerts.stand(
      'proposal-waiting',
      standing.waiting.map(({ id, kind, proposedBy, reason }) => [
        id,
        `${id}, a ${kind} that ${proposedBy} proposed, waits for an approver: ${reason}`,
      ]),
    );
    return standing;
  }

  onModuleDestroy(): void {
    this.running.unsubscribe();
  }

  private async seekSuspects(): Promise<void> {
    const { position, controls } = await this.ledger.standing();
    if (position === this.suspectsSoughtAt) return;
    const suspects = controls?.maxMovePercent ? await this.background.run('suspects', { knownAt: position }) : [];
    this.alerts.stand('suspect-price', suspects.map(suspectCondition));
    this.suspectsSoughtAt = position;
  }

  /** A store that is down is logged elsewhere. */
  private quietly(work: Promise<unknown>): Promise<unknown> {
    return work.catch((err: unknown) => {
      if (!(err instanceof Refusal) && !this.running.closed)
        this.logger.error({ err }, 'a look at the ledger met a fault');
    });
  }
}
