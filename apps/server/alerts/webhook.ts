import { createHmac } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Metrics } from '../metrics';
import { type Logger, LOGGER, type ServerSettings, SETTINGS } from '../settings';

/** docs/alerts.md states these for users. */
const ANSWER_WITHIN_MS = 5_000;
const PAUSES_MS = [1_000, 2_000, 4_000, 8_000, 15_000, 30_000, 60_000];
const MOST_WAITING = 1_000;
const LAST_CHANCE_MS = 2_000;

type Target = NonNullable<ServerSettings['webhook']>;

interface Setback {
  readonly why: string;
  /** The receiver has read it and said no, so it would say so again. */
  readonly isFinal: boolean;
}

/** Posts alerts one at a time, in order. Nothing else ever waits for it. */
@Injectable()
export class Webhook implements OnApplicationShutdown {
  private readonly waiting: { readonly id: string }[] = [];
  private readonly stopped = new AbortController();
  private draining: Promise<void> | undefined;

  constructor(
    @Inject(SETTINGS) private readonly settings: ServerSettings,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly metrics: Metrics,
  ) {
    for (const outcome of ['delivered', 'failed', 'dropped']) metrics.deliveries.inc({ outcome }, 0);
  }

  send(alert: { readonly id: string }): void {
    const { webhook } = this.settings;
    if (webhook === undefined || this.stopped.signal.aborted) return;
    if (this.waiting.push(alert) > MOST_WAITING) this.giveUp(this.waiting.shift(), 'dropped', 'too many are waiting');
    this.draining ??= this.drain(webhook);
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.race([this.draining, sleep(LAST_CHANCE_MS, undefined, { ref: false })]);
    this.stopped.abort();
    await this.draining;
  }

  private async drain(target: Target): Promise<void> {
    for (let alert; (alert = this.waiting.shift());) {
      const body = JSON.stringify(alert);
      let setback = await this.post(target, body);
      for (const pause of PAUSES_MS) {
        if (setback === undefined || setback.isFinal) break;
        await sleep(pause, undefined, { signal: this.stopped.signal }).catch(() => undefined);
        setback = await this.post(target, body);
      }
      if (setback) this.giveUp(alert, 'failed', setback.why);
      else this.metrics.deliveries.inc({ outcome: 'delivered' });
    }
    this.draining = undefined;
  }

  /** The time is signed with the body, so that a receiver can refuse an old alert that is played again. */
  private async post({ url, secret }: Target, body: string): Promise<Setback | undefined> {
    if (this.stopped.signal.aborted) return { why: 'the server is stopping', isFinal: true };
    const timestamp = String(Math.floor(Date.now() / 1_000));
    const signature = createHmac('sha256', secret).update(`${timestamp}.${body}`).digest('hex');
    const attempt = new AbortController();
    const abort = (): void => attempt.abort();
    const timer = setTimeout(abort, ANSWER_WITHIN_MS);
    this.stopped.signal.addEventListener('abort', abort);
    try {
      const response = await fetch(url, {
        method: 'POST',
        body,
        headers: {
          'content-type': 'application/json',
          'index-ledger-timestamp': timestamp,
          'index-ledger-signature': `sha256=${signature}`,
        },
        redirect: 'manual',
        signal: attempt.signal,
      });
      await response.body?.cancel();
      const { ok, status } = response;
      return ok ? undefined : { why: `status ${status}`, isFinal: status < 500 && status !== 408 && status !== 429 };
    } catch (error) {
      // Only the code is logged, since an error's text may hold the address, and that may be a secret.
      const { code = 'no answer' } = ((error as Error).cause ?? {}) as { code?: string };
      return { why: code, isFinal: false };
    } finally {
      clearTimeout(timer);
      this.stopped.signal.removeEventListener('abort', abort);
    }
  }

  private giveUp(alert: { readonly id: string } | undefined, outcome: 'failed' | 'dropped', why: string): void {
    this.metrics.deliveries.inc({ outcome });
    this.logger.error({ id: alert?.id, why }, 'an alert was not delivered');
  }
}
