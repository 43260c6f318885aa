import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { IndexLedger, LedgerWarning, Progress } from '#operations';
import { HTTP_LIMITS, LEDGER, type ServerSettings, SETTINGS } from '../settings';
import { Warnings } from '../warnings';
import type { InputOf, JobName, ResultOf } from './jobs';
import { ThreadPool } from './thread-pool';

/** Enough that a verification and a restatement leave one free for queries. */
const THREADS_FOR_LONG_WORK = 3;
const BATCHES_AT_ONCE = 64;

/** Keeps heavy work off the thread that answers readers and publishes the marks. */
@Injectable()
export class Background implements OnApplicationShutdown {
  /** Batches of facts have a thread to themselves, so that they are stored together and never wait for long work. */
  private readonly feed: ThreadPool;
  private readonly long: ThreadPool;

  constructor(
    @Inject(LEDGER) { cacheFile }: IndexLedger,
    @Inject(SETTINGS) { address, clockShift = 0 }: ServerSettings,
    warnings: Warnings,
  ) {
    const settings = { address, cacheFile, clockShift };
    const onWarning = (warning: LedgerWarning): void => warnings.note(warning);
    this.feed = new ThreadPool(
      settings,
      { threads: 1, jobs: BATCHES_AT_ONCE, bytes: HTTP_LIMITS.jsonBytes },
      onWarning,
    );
    this.long = new ThreadPool(settings, { threads: THREADS_FOR_LONG_WORK, jobs: 1 }, onWarning);
  }

  run<Name extends JobName>(
    name: Name,
    input: InputOf<Name>,
    onProgress?: (progress: Progress) => void,
  ): Promise<ResultOf<Name>> {
    return (name === 'feed' ? this.feed : this.long).run(name, input, onProgress);
  }

  forget(): void {
    this.feed.forget();
    this.long.forget();
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.feed.stop(), this.long.stop()]);
  }
}
