import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import {
  type IndexLedger,
  type Progress,
  type RecordedVerification,
  Refusal,
  type Standing,
  type VerificationFailure,
} from '#operations';
import { Alerts } from '../alerts/alerts';
import { Background } from '../background/background';
import { Metrics } from '../metrics';
import { LEDGER, type Logger, LOGGER, type ServerSettings, SETTINGS } from '../settings';
import { Checkpoints } from './checkpoints';
import { laterOf, NO_RUN, readRun, type VerificationRun, writeRun } from './verification-run';

interface Order {
  readonly by: string | undefined;
  readonly record: boolean;
}

const AFTER_CLOSE: Order = { by: 'verifier', record: true };

function failureOf(error: unknown): VerificationRun['failure'] {
  const { message, position, expected, found } = error as VerificationFailure;
  return error instanceof Refusal
    ? { message, position, expected, found }
    : { message: "It could not be run. The server's log says why." };
}

/** Verifies the store and the cache that this server answers from, one run at a time, and remembers the result. */
@Injectable()
export class Verifications implements OnModuleDestroy {
  private own = NO_RUN;
  private running: VerificationRun | undefined;
  /** One that is to be recorded, and was asked for while another ran. */
  private next: Order | undefined;
  private recorded: RecordedVerification | null = null;
  /** The position of the last close that has been verified by itself, or is about to be. */
  private closeSeenTo: number | undefined;
  private isStopped = false;

  constructor(
    @Inject(LEDGER) private readonly ledger: IndexLedger,
    @Inject(SETTINGS) private readonly settings: ServerSettings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly background: Background,
    private readonly checkpoints: Checkpoints,
    private readonly alerts: Alerts,
    private readonly metrics: Metrics,
  ) {}

  get lastFinished(): VerificationRun {
    return laterOf(this.own, this.recorded);
  }

  get latest(): VerificationRun {
    return this.running ?? this.lastFinished;
  }

  private get file(): string | undefined {
    return this.ledger.cacheFile === '' ? undefined : `${this.ledger.cacheFile}.verification.json`;
  }

  /** Takes up where the last server left off. A pass counts only if this ledger has the head that passed. */
  async recall(): Promise<void> {
    const run = this.file === undefined ? NO_RUN : await readRun(this.file);
    this.own = run.state === 'passed' && !(await this.holds(run)) ? NO_RUN : run;
    if (!this.checkpoints.areKept) return;
    const signed = (await this.checkpoints.latest().catch(() => undefined))?.checkpoint;
    this.closeSeenTo = signed && (await this.holds(signed)) ? signed.position : 0;
  }

  /** Takes in what any process has recorded, and verifies after a close that has not been verified. */
  note({ position, verification, lastClose }: Standing): void {
    this.recorded = verification;
    this.tell();
    this.closeSeenTo ??= verification?.outcome === 'passed' ? verification.through : 0;
    // The store has been put back to an older copy.
    if (position < this.closeSeenTo) this.closeSeenTo = 0;
    if (!this.settings.verifyAfterClose || lastClose === null || lastClose.position <= this.closeSeenTo) return;
    this.closeSeenTo = lastClose.position;
    this.start(AFTER_CLOSE);
  }

  start(order: Order): VerificationRun {
    if (this.running === undefined) void this.run(order);
    else if (order.record) this.next = order;
    return this.latest;
  }

  onModuleDestroy(): void {
    this.isStopped = true;
  }

  private async holds({ position, hash }: Pick<VerificationRun, 'position' | 'hash'>): Promise<boolean> {
    const then = await this.ledger.head({ knownAt: position ?? 0 }).catch(() => undefined);
    return then !== undefined && then.hash === hash;
  }

  private async run(order: Order): Promise<void> {
    const started = { by: order.by, startedAt: new Date().toISOString() };
    this.running = { state: 'running', ...started };
    const outcome = await this.verify(order, (progress) => (this.running = { state: 'running', ...started, progress }));
    // A run that the server's own stop cut short says nothing about the ledger.
    if (this.isStopped) return;
    const run = { ...outcome, ...started, finishedAt: new Date().toISOString() };
    if (this.file !== undefined)
      await writeRun(this.file, run).catch((err: unknown) =>
        this.logger.error({ err }, "a verification's result could not be kept"),
      );
    const { next } = this;
    [this.own, this.running, this.next] = [run, undefined, undefined];
    this.metrics.verifications.inc({ outcome: run.state });
    this.tell();
    if (next) this.start(next);
  }

  private async verify({ by, record }: Order, onProgress: (progress: Progress) => void): Promise<VerificationRun> {
    try {
      // A chain that was cut short or written anew is sound in itself, so it is held to the last checkpoint too.
      const checkpoint = (await this.checkpoints.latest())?.checkpoint;
      const result = await this.background.run('verify', { actor: record ? by : undefined, checkpoint }, onProgress);
      // The cache's file is proven now. What a thread has in memory is not, so each starts again from that file.
      this.background.forget();
      await this.ledger.forget();
      if (record) await this.checkpoints.sign(result);
      return { state: 'passed', position: result.position, hash: result.hash, isRecorded: record, result };
    } catch (error) {
      this.logger.error({ err: error }, 'a verification failed');
      return { state: 'failed', failure: failureOf(error) };
    }
  }

  private tell(): void {
    const { failure } = this.lastFinished;
    this.metrics.verificationFailed.set(Number(failure !== undefined));
    this.alerts.stand('verification-failed', failure ? [['ledger', failure.message]] : []);
  }
}
