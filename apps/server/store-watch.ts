import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { IndexLedger } from '#operations';
import { LEDGER, type Logger, LOGGER } from './settings';

const LOOK_EVERY_MS = 2_000;
/** A look that has taken this long counts as failed, though it may yet succeed. */
const PATIENCE_MS = 2_000;
/** How long a probe waits for fresh news, before it answers with what is known. */
const FRESH_WITHIN_MS = 250;

/** What a question that can be slow last gave. It is asked once at a time. */
class Look<Answer> {
  /** The last answer that there was, however long ago. */
  answer: Answer | undefined;
  private hasFailed = false;
  private underWay: { readonly since: number; readonly done: Promise<void> } | undefined;

  constructor(
    private readonly ask: () => Promise<Answer>,
    private readonly onChange?: (failure: unknown) => void,
  ) {}

  get isGood(): boolean {
    const isOverdue = this.underWay !== undefined && performance.now() - this.underWay.since > PATIENCE_MS;
    return this.answer !== undefined && !this.hasFailed && !isOverdue;
  }

  refresh(): Promise<void> {
    const end = (failure?: unknown): void => {
      if (this.hasFailed !== (failure !== undefined)) this.onChange?.(failure);
      [this.hasFailed, this.underWay] = [failure !== undefined, undefined];
    };
    this.underWay ??= {
      since: performance.now(),
      done: this.ask().then((answer) => ((this.answer = answer), end()), end),
    };
    return this.underWay.done;
  }
}

export interface StoreState {
  readonly isUp: boolean;
  /** The store answers, and the projections have caught up with it. */
  readonly isReady: boolean;
  readonly head: number | undefined;
  readonly unrecordedRollbacks: number;
}

/** Looks at the store every few seconds, so that a probe never has to wait for one that is down. */
@Injectable()
export class StoreWatch implements OnModuleDestroy {
  private readonly head: Look<number>;
  private readonly rollbacks: Look<number>;
  private timer: NodeJS.Timeout | undefined;

  constructor(@Inject(LEDGER) ledger: IndexLedger, @Inject(LOGGER) logger: Logger) {
    this.head = new Look(
      async () => (await ledger.head()).position,
      (failure) => {
        if (this.timer === undefined) return;
        if (failure === undefined) logger.info('the store answers again');
        else logger.error({ reason: (failure as Error).message }, 'the store cannot be read');
      },
    );
    // Both of these catch the projections up, and share the one read that this takes.
    this.rollbacks = new Look(
      async () => (await Promise.all([ledger.head({ knownAt: 0 }), ledger.rollbacks()]))[1].length,
    );
  }

  start(): Promise<unknown> {
    this.timer = setInterval(() => void this.refresh(), LOOK_EVERY_MS).unref();
    return this.state();
  }

  async state(): Promise<StoreState> {
    await Promise.race([this.refresh(), sleep(FRESH_WITHIN_MS, undefined, { ref: false })]);
    const { head, rollbacks } = this;
    return {
      isUp: head.isGood,
      isReady: head.isGood && rollbacks.isGood,
      head: head.answer,
      unrecordedRollbacks: rollbacks.answer ?? 0,
    };
  }

  onModuleDestroy(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private refresh(): Promise<unknown> {
    return Promise.all([this.head.refresh(), this.rollbacks.refresh()]);
  }
}
