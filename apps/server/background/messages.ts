import type { LedgerWarning, Progress } from '#operations';
import type { JobName } from './jobs';

// What passes between the server and its threads.

export interface ThreadSettings {
  readonly address: string;
  /** The server's own, so that a verification checks the cache that it serves from. */
  readonly cacheFile: string;
  readonly clockShift: number;
}

export type Order = { readonly id: number; readonly name: JobName; readonly input: unknown } | 'forget' | 'stop';

export interface JobFailure {
  readonly message: string;
  readonly stack?: string;
  /** The fields of a `Refusal`, which cannot cross between threads as one. */
  readonly refusal?: object;
}

type News = { readonly progress: Progress } | { readonly result: unknown } | { readonly failure: JobFailure };

export type Report = ({ readonly id: number } & News) | { readonly warning: LedgerWarning };
