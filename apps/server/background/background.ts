import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { Progress } from '#operations';
import { type ServerSettings, SETTINGS } from '../settings';
import type { InputOf, JobName, ResultOf } from './jobs';
import { ThreadPool } from './thread-pool';

/** Enough that a verification and a restatement leave one free for queries. */
const THREADS_FOR_LONG_WORK = 3;

/** Keeps heavy work off the thread that answers readers and publishes the marks. */
@Injectable()
export class Background implements OnApplicationShutdown {
  /** Batches of facts have a thread to themselves, so that they are stored in turn and never wait for long work. */
  private readonly feed: ThreadPool;
  private readonly long: ThreadPool;

  constructor(@Inject(SETTINGS) settings: ServerSettings) {
    this.feed = new ThreadPool(settings, 1);
    this.long = new ThreadPool(settings, THREADS_FOR_LONG_WORK);
  }

  run<Name extends JobName>(
    name: Name,
    input: InputOf<Name>,
    onProgress?: (progress: Progress) => void,
  ): Promise<ResultOf<Name>> {
    return (name === 'feed' ? this.feed : this.long).run(name, input, onProgress);
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all([this.feed.stop(), this.long.stop()]);
  }
}
