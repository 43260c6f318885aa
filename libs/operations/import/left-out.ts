import { createHash, type Hash } from 'node:crypto';
import {
  businessTimeOf,
  type Fact,
  type FactsLeftOut,
  LEFT_OUT_REASONS,
  type LeftOutReason,
  type LeftOutRow,
  type Problem,
  Problems,
  type SourceFile,
  streamOf,
} from '#events';
import { Period } from './period';

/** So that the record, and the receipt of a request, each fit one EventStoreDB append. */
const CHARACTERS_RECORDED = 200_000;
export const STREAMS_RECORDED = 500;

/** As many of the rows as one record can hold. */
export function recordable(rows: readonly LeftOutRow[]): LeftOutRow[] {
  let room = CHARACTERS_RECORDED;
  const end = rows.findIndex((row) => (room -= Buffer.byteLength(JSON.stringify(row))) < 0);
  return rows.slice(0, end < 0 ? undefined : end);
}

/** The rows that an import does without, where it would otherwise be refused for them. */
export class LeftOut {
  readonly counts: Record<LeftOutReason, number> = { conflicting: 0, late: 0, adjusted: 0, invalid: 0 };
  private listed: LeftOutRow[] = [];
  private period = new Period();
  private streams = new Set<string>();
  private digest: Hash | undefined;

  private constructor(
    private readonly reasons: readonly LeftOutReason[],
    private readonly mostListed: number,
  ) {}

  static nothing(): LeftOut {
    return new LeftOut([], 0);
  }

  /** A later download may overlap an earlier one and differ from it: what is new is still wanted. */
  static ofDownload(): LeftOut {
    return new LeftOut(['conflicting', 'late', 'adjusted'], 1_000);
  }

  /** It lists all of the largest batch that the server takes. */
  static anything(): LeftOut {
    return new LeftOut(LEFT_OUT_REASONS, 20_000);
  }

  get isEmpty(): boolean {
    return this.digest === undefined;
  }

  /** The first rows, in the order of their files and lines. */
  get rows(): LeftOutRow[] {
    const files = new Map([...new Set(this.listed.map(({ file }) => file))].map((file, place) => [file, place]));
    const placeOf = ({ file }: LeftOutRow): number => files.get(file) ?? 0;
    return this.listed.toSorted((a, b) => placeOf(a) - placeOf(b) || (a.line ?? 0) - (b.line ?? 0));
  }

  takes(why: LeftOutReason): boolean {
    return this.reasons.includes(why);
  }

  /** `stated` is the row's fact, or for a row that holds none, its business time if it has one. */
  add(why: LeftOutReason, problem: Problem, stated?: Fact | string): void {
    const fact = typeof stated === 'object' ? stated : undefined;
    const time = (typeof stated === 'object' ? businessTimeOf(stated) : stated) || undefined;
    const stream = fact && streamOf(fact);
    this.counts[why] += 1;
    this.period.add(time);
    if (stream && this.streams.size < STREAMS_RECORDED) this.streams.add(stream);
    (this.digest ??= createHash('sha256')).update(`${why} ${problem.line} ${fact?.type} ${stream} ${time}\n`);
    if (this.listed.length < this.mostListed)
      this.listed.push({ ...problem, why, time, fact: why === 'invalid' ? undefined : fact });
  }

  /** Takes the lines that a reader cannot read. */
  asProblems(): Problems {
    return Object.assign(new Problems(), { add: (problem: Problem) => this.add('invalid', problem) });
  }

  /** An import may be held against the ledger more than once, each time from what reading it left out. */
  copy(): LeftOut {
    const copy = new LeftOut(this.reasons, this.mostListed);
    Object.assign(copy.counts, this.counts);
    copy.listed = [...this.listed];
    copy.period = new Period(this.period.from, this.period.to);
    copy.streams = new Set(this.streams);
    copy.digest = this.digest?.copy();
    return copy;
  }

  /** Its id depends on the files' bytes, and not on their names. */
  event(files: readonly SourceFile[]): FactsLeftOut | undefined {
    const digest = this.digest?.copy().update(files.map(({ sha256 }) => sha256).join());
    return (
      digest && {
        type: 'FactsLeftOut',
        id: `left-out-${digest.digest('hex').slice(0, 32)}`,
        files,
        counts: this.counts,
        from: this.period.from,
        to: this.period.to,
        streams: [...this.streams].sort(),
        rows: recordable(this.rows),
      }
    );
  }
}
