import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { Inject, Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { type Progress, Refusal } from '#operations';
import { tooBusy } from '../http/problem';
import { HTTP_LIMITS, type ServerSettings, SETTINGS } from '../settings';
import type { InputOf, JobFailure, JobMessage, JobName, ResultOf } from './jobs';

/** Enough that a verification and a restatement leave one free for queries. */
const THREADS = 3;

function errorOf({ message, stack, refusal }: JobFailure): Error {
  return refusal
    ? Object.assign(new Refusal('storage', message), refusal)
    : Object.assign(new Error(message), { stack });
}

/** Runs long work on threads that each open the ledger for themselves, as another process would. */
@Injectable()
export class Background implements OnApplicationShutdown {
  private readonly threads = new Set<Worker>();
  private readonly idle: Worker[] = [];
  private readonly waiting: (() => void)[] = [];

  constructor(@Inject(SETTINGS) private readonly settings: ServerSettings) {}

  async run<Name extends JobName>(
    name: Name,
    input: InputOf<Name>,
    onProgress?: (progress: Progress) => void,
  ): Promise<ResultOf<Name>> {
    const thread = await this.take();
    try {
      return await new Promise<ResultOf<Name>>((resolve, reject) => {
        thread.on('message', (message: JobMessage) => {
          if ('progress' in message) onProgress?.(message.progress);
          else if ('result' in message) resolve(message.result as ResultOf<Name>);
          else reject(errorOf(message.failure));
        });
        thread.on('error', (error) => {
          this.threads.delete(thread);
          reject(error);
        });
        thread.postMessage({ name, input });
      });
    } finally {
      thread.removeAllListeners('message').removeAllListeners('error');
      thread.on('error', () => this.threads.delete(thread));
      this.idle.push(thread);
      this.waiting.shift()?.();
    }
  }

  /** Requests have been answered by now. What still runs is a verification, which stores nothing. */
  async onApplicationShutdown(): Promise<void> {
    const stop = (thread: Worker): Promise<unknown> => {
      if (!this.idle.includes(thread)) return thread.terminate();
      thread.postMessage('stop');
      return once(thread, 'exit');
    };
    await Promise.all([...this.threads].map(stop));
  }

  private async take(): Promise<Worker> {
    for (;;) {
      const thread = this.idle.pop();
      if (thread && this.threads.has(thread)) return thread;
      if (thread) continue;
      if (this.threads.size < THREADS) {
        const started = new Worker(join(__dirname, 'worker.js'), { workerData: this.settings });
        this.threads.add(started);
        return started;
      }
      if (this.waiting.length >= HTTP_LIMITS.waitingJobs)
        throw tooBusy('Too much long work is waiting already. Try again shortly.');
      await new Promise<void>((resolve) => this.waiting.push(resolve));
    }
  }
}
