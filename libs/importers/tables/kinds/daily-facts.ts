import { type Day, dayNumber, plainDecimal } from '#events';
import type { Column } from '../layout/column';
import { RowFault } from '../table';
import type { Tally } from '../tally';

interface Entry {
  readonly line: number;
  readonly part: string | undefined;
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
    const { part } = this.tally;
    if (earlier === undefined) {
      const holds = this.repeated === 'last' || this.repeated === 'none';
      days.set(dayNumber(day), holds ? { line, part, value, held: { fact, day } } : { line, part, value });
      if (holds) this.tally.hold();
      else this.tally.take(line, fact, day);
    } else if (plainDecimal(earlier.value) === plainDecimal(value)) this.tally.skip('it repeats an earlier row', line);
    else if (this.repeated === undefined) {
      const elsewhere = earlier.part === part ? '' : ` of ${earlier.part}`;
      const message = `${subject} has ${value} on ${day} here, and ${earlier.value} on line ${earlier.line}${elsewhere}.`;
      throw new RowFault(column, message, 'Remove the wrong row, or give --repeated first, last or none.');
    } else {
      const reason = `another row gives a different figure for the day (--repeated ${this.repeated})`;
      if (earlier.held) this.tally.skip(reason, earlier.line, undefined, earlier.part);
      if (this.repeated === 'last') {
        days.set(dayNumber(day), { line, part, value, held: { fact, day } });
        this.tally.hold();
      } else {
        this.tally.skip(reason, line);
        days.set(dayNumber(day), { ...earlier, held: undefined });
      }
    }
  }

  end(): void {
    if (this.repeated === undefined) return;
    const entries = [...this.entries.values()].flatMap((days) => [...days.values()]);
    const parts = this.tally.tables.map(({ part }) => part);
    entries.sort((a, b) => (a.part === b.part ? a.line - b.line : parts.indexOf(a.part) - parts.indexOf(b.part)));
    for (const { line, part, held } of entries) {
      if (part !== this.tally.part) this.tally.enter(part);
      if (held) this.tally.take(line, held.fact, held.day);
    }
  }
}
