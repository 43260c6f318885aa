import { type Day, earlier, type FactLine, later } from '#events';
import type { TableKind } from './options';
import type { TableReport, TableUnderstood } from './report';

const LINES_KEPT = 5;
const REMARKS_KEPT = 40;

/** Collects the facts read from a file, and the account of how they were read. */
export class Tally {
  readonly tables: TableUnderstood[] = [];
  facts = 0;
  private pending: FactLine[] = [];
  private rowsTaken = 0;
  private lastLine = 0;
  private range: [Day, Day] | undefined;
  private readonly skipped = new Map<string, { reason: string; count: number; firstLines: number[] }>();
  private readonly assumptions = new Set<string>();
  private readonly warnings = new Set<string>();

  startTable(): void {
    this.lastLine = 0;
  }

  /** `time` is the date or instant that the fact is about; `rows`, how many rows went into it. */
  take(line: number, value: object, time?: string, rows = 1): void {
    this.pending.push({ line, value });
    this.facts++;
    if (line !== this.lastLine) this.rowsTaken += rows;
    this.lastLine = line;
    if (time === undefined) return;
    const day = time.slice(0, 10);
    if (this.range === undefined) this.range = [day, day];
    else if (day < this.range[0] || day > this.range[1])
      this.range = [earlier(this.range[0], day), later(this.range[1], day)];
  }

  drain(): FactLine[] {
    const batch = this.pending;
    this.pending = [];
    return batch;
  }

  skip(reason: string, line: number): undefined {
    const kept = this.skipped.has(reason) || this.skipped.size < REMARKS_KEPT ? reason : 'other reasons';
    let entry = this.skipped.get(kept);
    if (entry === undefined) this.skipped.set(kept, (entry = { reason: kept, count: 0, firstLines: [] }));
    entry.count++;
    if (entry.firstLines.length < LINES_KEPT && !entry.firstLines.includes(line)) entry.firstLines.push(line);
    return undefined;
  }

  assume(text: string): void {
    if (this.assumptions.size < REMARKS_KEPT) this.assumptions.add(text);
  }

  warn(text: string): void {
    this.warnings.add(this.warnings.size < REMARKS_KEPT ? text : 'Further warnings are left out.');
  }

  report(file: string, kind: TableKind): TableReport {
    return {
      file,
      kind,
      tables: this.tables,
      ...(this.range && { firstDate: this.range[0], lastDate: this.range[1] }),
      rowsTaken: this.rowsTaken,
      facts: this.facts,
      skipped: [...this.skipped.values()],
      assumptions: [...this.assumptions],
      warnings: [...this.warnings],
    };
  }
}
