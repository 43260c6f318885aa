import { compareText, plural } from '#events';
import type { Place } from '../intake/sources';

/** One thing to look at, and when it bears on. */
export interface Doubt extends Place {
  readonly time: string;
  /** Asked only of the first of a run. */
  readonly sentence: () => string;
  /** What the run consists of, in the plural: "closes of X07 at that level". */
  readonly ofWhat: string;
}

interface Run {
  readonly opening: string;
  readonly ofWhat: string;
  count: number;
  from: string;
  to: string;
}

export const WARNINGS_LISTED = 50;

/** Gathers warnings, so that a run of like ones is one line with its period. */
export class Doubts {
  private readonly runs = new Map<string, Run>();
  private readonly unlisted = new Set<string>();

  /** Doubts with the same `key` are alike. */
  add(key: string, { file, line, time, sentence, ofWhat }: Doubt): void {
    if (this.runs.has(key)) return this.extend(key, time);
    if (this.runs.size === WARNINGS_LISTED) return void this.unlisted.add(key);
    this.runs.set(key, { opening: `${file}, line ${line}: ${sentence()}`, ofWhat, count: 1, from: time, to: time });
  }

  extend(key: string, time: string, count = 1): void {
    const run = this.runs.get(key);
    if (run === undefined) return;
    run.count += count;
    if (compareText(time, run.from) < 0) run.from = time;
    if (compareText(time, run.to) > 0) run.to = time;
  }

  has(key: string): boolean {
    return this.runs.has(key) || this.unlisted.has(key);
  }

  lines(): string[] {
    const lines = [...this.runs.values()].map(({ opening, ofWhat, count, from, to }) => {
      const period = from === to ? `all of ${from}` : `from ${from} to ${to}`;
      return count === 1 ? opening : `${opening} There are ${count} ${ofWhat}, ${period}.`;
    });
    return this.unlisted.size === 0 ? lines : [...lines, `And ${plural(this.unlisted.size, 'more warning')}.`];
  }
}
