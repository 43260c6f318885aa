import { compareText, plural } from '#events';
import type { Place } from '../intake/sources';

/** One thing to look at, and when it bears on. */
export interface Doubt extends Place {
  readonly time: string;
  /** Asked only of the first of a run. */
  readonly sentence: () => string;
  /** What the run consists of, in the plural: "fixings like it". */
  readonly ofWhat: string;
  /** Each is a mistake of its own, so the line names the first few. */
  readonly isApart?: boolean;
}

interface Run {
  readonly opening: string;
  readonly ofWhat: string;
  readonly again: string[];
  count: number;
  from: string;
  to: string;
}

export const WARNINGS_LISTED = 50;
const TIMES_NAMED = 5;

/** Gathers warnings, so that a run of like ones is one line with its period. */
export class Doubts {
  private readonly runs = new Map<string, Run>();
  private readonly unlisted = new Set<string>();

  /** Doubts with the same `key` are alike. */
  add(key: string, { file, line, time, sentence, ofWhat, isApart }: Doubt): void {
    const run = this.runs.get(key);
    if (run && isApart && run.again.length <= TIMES_NAMED) run.again.push(time);
    if (run) return this.extend(key, time);
    if (this.runs.size === WARNINGS_LISTED) return void this.unlisted.add(key);
    this.runs.set(key, {
      opening: `${file}, line ${line}: ${sentence()}`,
      ofWhat,
      again: [],
      count: 1,
      from: time,
      to: time,
    });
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
    const lines = [...this.runs.values()].map(({ opening, ofWhat, again, count, from, to }) => {
      const period = from === to ? `all of ${from}` : `from ${from} to ${to}`;
      const named = `${again.slice(0, TIMES_NAMED).join(', ')}${again.length > TIMES_NAMED ? ' and later' : ''}`;
      const repeats = again.length > 0 ? ` It happens again: ${named}.` : '';
      return count === 1 ? opening : `${opening}${repeats} There are ${count} ${ofWhat}, ${period}.`;
    });
    return this.unlisted.size === 0 ? lines : [...lines, `And ${plural(this.unlisted.size, 'more warning')}.`];
  }
}
