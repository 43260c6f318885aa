import { once } from 'node:events';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { type Progress, Refusal } from '#operations';
import { tooBusy } from '../http/problem';
import { HTTP_LIMITS, type ServerSettings } from '../settings';
import type { InputOf, JobFailure, JobMessage, JobName, ResultOf } from './jobs';

function errorOf({ message, stack, refusal }: JobFailure): Error {
  return refusal
    ? Object.assign(new Refusal('storage', message), refusal)
    : Object.assign(new Error(message), { stack });
}

/** Threads that each open the ledger for themselves, as another process would, and take one job at a time. */
export class ThreadPool {
  private readonly threads = new Set<Worker>();
  private readonly idle: Worker[] = [];
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly settings: ServerSettings,
    private readonly size: number,
  ) {}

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
  async stop(): Promise<void> {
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
      if (this.threads.size < this.size) {
        const started = new Worker(join(__dirname, 'worker.js'), { workerData: this.settings });
        this.threads.add(started);
        return started;
      }
      if (this.waiting.length >= HTTP_LIMITS.waitingJobs)
        throw tooBusy('Too much work is waiting already. Try again shortly.');
      await new Promise<void>((resolve) => this.waiting.push(resolve));
    }
  }
}
