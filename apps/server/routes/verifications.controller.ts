import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Progress, Refusal, type Verification, type VerificationFailure } from '#operations';
import { Background } from '../background/background';
import { Route } from '../http/route';
import { type Logger, LOGGER } from '../settings';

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

@ApiTags('Verification')
@Controller()
export class VerificationsController {
  private run: VerificationRun = { state: 'none' };

  constructor(
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly background: Background,
  ) {}

  @Route('POST', 'v1/verifications', {
    summary: 'Start a verification, unless one is running',
    answer: 'VerificationRun',
    status: 202,
  })
  start(): VerificationRun {
    if (this.run.state === 'running') return this.run;
    const startedAt = new Date().toISOString();
    const finish = (outcome: VerificationRun): void => {
      this.run = { ...outcome, startedAt, finishedAt: new Date().toISOString() };
    };
    this.run = { state: 'running', startedAt };
    this.background
      .run('verify', null, (progress) => (this.run = { ...this.run, progress }))
      .then((result) => finish({ state: 'passed', result }))
      .catch((error: unknown) => {
        this.logger.error({ err: error }, 'a verification failed');
        const { message, position, expected, found } = error as VerificationFailure;
        finish({
          state: 'failed',
          failure:
            error instanceof Refusal
              ? { message, position, expected, found }
              : { message: "It could not be run. The server's log says why." },
        });
      });
    return this.run;
  }

  @Route('GET', 'v1/verifications/latest', {
    summary: 'The progress or result of the last verification',
    answer: 'VerificationRun',
  })
  latest(): VerificationRun {
    return this.run;
  }
}
