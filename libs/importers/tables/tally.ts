import { type Day, earlier, later, plural } from '#events';
import { FILE_LIMITS } from '../limits';
import type { ReadLine } from '../reading';
import { placeOf } from './grids/grid';
import type { TableKind } from './options';
import { describeLines, type Skipped, type TableReport, type TableUnderstood } from './report';

const FIRST_LINES = 5;
const REMARKS_KEPT = 40;
const REASONS_KEPT = 200;

interface Skips {
  readonly reason: string;
  readonly part: string | undefined;
  count: number;
  readonly lines: [number, number][];
  remedy: string | undefined;
}

/**
 * The facts read from a file, and the account of its rows. Each row that `startRow` opens must be taken, held or
 * skipped before `endRow`, so no reader can lose one.
 */
export class Tally {
  readonly tables: TableUnderstood[] = [];
  facts = 0;
  /** The sheet or zip member that lines are counted in. */
  part: string | undefined;
  /** The first and last day of that part's facts. */
  range: [Day, Day] | undefined;
  private source: string | undefined;
  private pending: ReadLine[] = [];
  private rowsRead = 0;
  private rowsTaken = 0;
  private lastRead = 0;
  private lastTaken = 0;
  private outcome: 'used' | 'skipped' | undefined;
  private readonly ranges: [Day, Day][] = [];
  private readonly skipped = new Map<string, Skips>();
  private readonly assumptions = new Set<string>();
  private readonly warnings = new Set<string>();
  private warningsLeftOut = 0;

  constructor(private readonly file: string) {}

  enter(part: string | undefined): void {
    this.part = part;
    this.source = part === undefined ? undefined : placeOf(this.file, part);
    this.lastRead = this.lastTaken = 0;
    this.range = undefined;
  }

  startRow(line: number): void {
    // A row with dates across it comes as one row for each date.
    if (line !== this.lastRead) this.rowsRead++;
    this.lastRead = line;
    this.outcome = undefined;
  }

  /** Whether the row gave a fact, or may yet. */
  endRow(): boolean {
    if (this.outcome === undefined) throw new Error(`Broken invariant: line ${this.lastRead} is not accounted for.`);
    return this.outcome === 'used';
  }

  /** `time` is the date or instant that the fact is about; `rows`, how many rows went into it. */
  take(line: number, value: object, time?: string, rows = 1): void {
    this.add(line, value);
    this.outcome = 'used';
    if (line !== this.lastTaken) this.rowsTaken += rows;
    this.lastTaken = line;
    if (time === undefined) return;
    const day = time.slice(0, 10);
    if (this.range === undefined) this.ranges.push((this.range = [day, day]));
    else if (day < this.range[0]) this.range[0] = day;
    else if (day > this.range[1]) this.range[1] = day;
  }

  /** A fact that a row brings with it, such as a new listing. It does not settle the row. */
  add(line: number, value: object): void {
    const { source } = this;
    this.pending.push(source === undefined ? { line, value } : { line, value, source });
    this.facts++;
  }

  /** The row is kept back, to be taken or skipped when the rest is known. */
  hold(): void {
    this.outcome = 'used';
  }

  drain(): ReadLine[] {
    const batch = this.pending;
    this.pending = [];
    return batch;
  }

  /** With a `remedy`, the row may have held something that was wanted, and the report warns of it. */
  skip(reason: string, line: number, remedy?: string, part = this.part): undefined {
    this.outcome ??= 'skipped';
    const keyOf = (text: string): string => (part === undefined ? text : `${text}\n${part}`);
    const kept = this.skipped.has(keyOf(reason)) || this.skipped.size < REASONS_KEPT ? reason : 'other reasons';
    let entry = this.skipped.get(keyOf(kept));
    if (entry === undefined)
      this.skipped.set(keyOf(kept), (entry = { reason: kept, part, count: 0, lines: [], remedy }));
    entry.count++;
    entry.remedy ??= remedy;
    const run = entry.lines.at(-1);
    if (run && line >= run[0] && line <= run[1] + 1) run[1] = Math.max(run[1], line);
    else if (entry.lines.length < FILE_LIMITS.runsOfSkippedLines) entry.lines.push([line, line]);
    return undefined;
  }

  assume(text: string): void {
    if (this.assumptions.size < REMARKS_KEPT) this.assumptions.add(text);
  }

  warn(text: string): void {
    if (this.warnings.size < REMARKS_KEPT) this.warnings.add(text);
    else if (!this.warnings.has(text)) this.warningsLeftOut++;
  }

  report(kind: TableKind): TableReport {
    const skipped = [...this.skipped.values()].map(({ reason, part, count, lines, remedy }): Skipped => {
      const firstLines = lines
        .slice(0, FIRST_LINES)
        .flatMap(([from, to]) => Array.from({ length: Math.min(to - from + 1, FIRST_LINES) }, (_, step) => from + step))
        .slice(0, FIRST_LINES);
      const entry = { reason, count, firstLines, lines, ...(part !== undefined && { part }) };
      if (remedy !== undefined) this.warn(`Left out, ${describeLines(entry)}: ${reason}. ${remedy}`);
      return entry;
    });
    const days = this.ranges.flat();
    const more = this.warningsLeftOut > 0 ? [`${plural(this.warningsLeftOut, 'further warning')} left out.`] : [];
    return {
      file: this.file,
      kind,
      tables: this.tables,
      ...(days.length > 0 && { firstDate: days.reduce(earlier), lastDate: days.reduce(later) }),
      rowsRead: this.rowsRead,
      rowsTaken: this.rowsTaken,
      facts: this.facts,
      skipped,
      assumptions: [...this.assumptions],
      warnings: [...this.warnings, ...more],
    };
  }
}
