import { Inject, Injectable } from '@nestjs/common';
import { type IndexLedger, type Progress, Refusal, type Verification, type VerificationFailure } from '#operations';
import { Background } from './background/background';
import { Metrics } from './metrics';
import { LEDGER, type Logger, LOGGER } from './settings';

/** The last verification that this server ran. It is not an event, so that verifying leaves the ledger as it is. */
export interface VerificationRun {
  readonly state: 'none' | 'running' | 'passed' | 'failed';
  readonly startedAt?: string;
  readonly finishedAt?: string;
  readonly progress?: Progress;
  readonly result?: Verification;
  readonly failure?: {
    readonly message: string;
    readonly position?: number;
    readonly expected?: string;
    readonly found?: string;
  };
}

/** Verifies the store and the cache that this server answers from, one run at a time. */
@Injectable()
export class Verifications {
  latest: VerificationRun = { state: 'none' };

  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly background: Background,
    private readonly metrics: Metrics,
  ) {}

  start(): VerificationRun {
    if (this.latest.state === 'running') return this.latest;
    const startedAt = new Date().toISOString();
    this.latest = { state: 'running', startedAt };
    void this.verify().then((outcome) => {
      this.metrics.verifications.inc({ outcome: outcome.state });
      this.metrics.verificationFailed.set(Number(outcome.state === 'failed'));
      this.latest = { ...outcome, startedAt, finishedAt: new Date().toISOString() };
    });
    return this.latest;
  }

  private async verify(): Promise<VerificationRun> {
    try {
      const onProgress = (progress: Progress): void => void (this.latest = { ...this.latest, progress });
      const result = await this.background.run('verify', null, onProgress);
      // The cache's file is proven now. What a thread has in memory is not, so each starts again from that file.
      this.background.forget();
      await this.ledger.forget();
      return { state: 'passed', result };
    } catch (error) {
      this.logger.error({ err: error }, 'a verification failed');
      const { message, position, expected, found } = error as VerificationFailure;
      return {
        state: 'failed',
        failure:
          error instanceof Refusal
            ? { message, position, expected, found }
            : { message: "It could not be run. The server's log says why." },
      };
    }
  }
}
