import { type Day, dayNumber, plainDecimal } from '#events';
import type { Column } from '../layout/column';
import { RowFault } from '../table';
import type { Tally } from '../tally';

interface Entry {
  readonly line: number;
  readonly value: string;
  /** Held back where a later row may still replace or withdraw it. */
  readonly held?: { readonly fact: object; readonly day: Day };
}

/** Sees to it that a file gives one figure for a subject and a day. */
export class DailyFacts {
  private readonly entries = new Map<string, Map<number, Entry>>();

  constructor(
    private readonly tally: Tally,
    private readonly repeated: string | undefined,
  ) {}

  take(line: number, column: Column, subject: string, day: Day, value: string, fact: object): void {
    let days = this.entries.get(subject);
    if (days === undefined) this.entries.set(subject, (days = new Map()));
    const earlier = days.get(dayNumber(day));
    if (earlier === undefined) {
      const holds = this.repeated === 'last' || this.repeated === 'none';
      days.set(dayNumber(day), holds ? { line, value, held: { fact, day } } : { line, value });
      if (!holds) this.tally.take(line, fact, day);
    } else if (plainDecimal(earlier.value) === plainDecimal(value)) this.tally.skip('it repeats an earlier row', line);
    else if (this.repeated === undefined) {
      const message = `${subject} has ${value} on ${day} here, and ${earlier.value} on line ${earlier.line}.`;
      throw new RowFault(column, message, 'Remove the wrong row, or give --repeated first, last or none.');
    } else {
      const reason = `another row gives a different figure for the day (--repeated ${this.repeated})`;
      if (earlier.held) this.tally.skip(reason, earlier.line);
      if (this.repeated === 'last') days.set(dayNumber(day), { line, value, held: { fact, day } });
      else {
        this.tally.skip(reason, line);
        days.set(dayNumber(day), { line: earlier.line, value: earlier.value });
      }
    }
  }

  end(): void {
    if (this.repeated === undefined) return;
    const entries = [...this.entries.values()].flatMap((days) => [...days.values()]);
    for (const { line, held } of entries.sort((a, b) => a.line - b.line)) {
      if (held) this.tally.take(line, held.fact, held.day);
    }
  }
}
