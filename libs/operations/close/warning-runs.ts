import { type Day, plural } from '#events';

interface Run {
  readonly text: string;
  readonly from: Day;
  readonly through: Day;
  readonly days: number;
}

const RUNS_KEPT = 500;

/** A close's warnings. One that comes again on the next trading day lengthens its line, and adds none. */
export class WarningRuns {
  private readonly notes = new Set<string>();
  private runs: Run[] = [];
  /** The place in `runs` of each warning of the last day, or -1 if it was left off. */
  private open = new Map<string, number>();
  private lastDay = '';
  private leftOff = 0;

  /** A write may be decided more than once, so each attempt works on a copy. */
  copy(): WarningRuns {
    return Object.assign(new WarningRuns(), this, { notes: new Set(this.notes), runs: [...this.runs] });
  }

  /** For a warning that is of no one day. */
  note(text: string): void {
    this.notes.add(text);
  }

  add(day: Day, texts: readonly string[]): void {
    const before = day > this.lastDay ? this.open : new Map<string, number>();
    this.lastDay = day;
    this.open = new Map(texts.map((text) => [text, this.extended(before.get(text), day) ?? this.started(text, day)]));
  }

  lines(): string[] {
    return [
      ...this.notes,
      ...this.runs.map(({ text, from, through, days }) =>
        days === 1 ? `${from}: ${text}` : `${from} to ${through} (${days} days): ${text}`,
      ),
      ...(this.leftOff > 0 ? [`And ${plural(this.leftOff, 'more warning')}.`] : []),
    ];
  }

  private extended(place: number | undefined, day: Day): number | undefined {
    const run = this.runs[place ?? -1];
    if (run && place !== undefined) this.runs[place] = { ...run, through: day, days: run.days + 1 };
    return place;
  }

  private started(text: string, day: Day): number {
    if (this.runs.length < RUNS_KEPT) return this.runs.push({ text, from: day, through: day, days: 1 }) - 1;
    this.leftOff += 1;
    return -1;
  }
}
