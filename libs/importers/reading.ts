import type { FactLine, Problems } from '#events';
import type { TableReport } from './tables/report';

export interface ReadLine extends FactLine {
  /** The file's name with the sheet or zip member in which `line` counts. Absent if that is the file itself. */
  readonly source?: string;
}

export interface FactReading {
  readonly name: string;
  /**
   * Unvalidated facts with their line or row numbers. A line that cannot be read goes to `problems`, and reading
   * stops once that is full. A file that cannot be read at all throws a Refusal.
   */
  batches(problems: Problems): AsyncIterable<readonly ReadLine[]>;
  /** Of the file's bytes as given, once `batches` has ended. */
  readonly sha256: string | undefined;
  /** What was understood of a table, once `batches` has ended. */
  readonly report: TableReport | undefined;
}
