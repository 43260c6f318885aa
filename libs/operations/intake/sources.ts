import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { type FactLine, type FactOf, type Problem, type Problems, type SourceFile } from '#events';
import type { FactValidator } from '#events/validation';
import {
  type FactReading,
  type InputFile,
  type KnownNames,
  readFactFile,
  type ReadLine,
  readTable,
  type TableOptions,
  type TableReport,
} from '#importers';
import { KINDS } from '#methodology';
import { addTo, type Current, type Projector } from '#projections';
import type { WithProgress } from '../progress';

/** Facts to import or to correct with: files, or values that the caller has at hand. */
export interface FactInput extends WithProgress {
  /** JSON Lines, or with `table` any table of docs/importing.md. */
  readonly files?: readonly InputFile[];
  readonly table?: TableOptions;
  readonly facts?: readonly unknown[];
  /** Recorded as the source of `facts`. */
  readonly source?: string;
}

/** A line of one of the sources. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

export function placed({ file, line }: Place, problem: Problem): Problem {
  return { file, line, ...problem };
}

let validator: Promise<FactValidator> | undefined;

export function loadValidator(): Promise<FactValidator> {
  return (validator ??= import('#events/validation').then(({ FactValidator }) => new FactValidator(KINDS)));
}

type Listing = FactOf<'InstrumentListed'>;
/** The listings grow as a request's files are read, so that a later file finds the shares that an earlier one listed. */
type Names = KnownNames & { readonly instruments: Listing[] };

function knownNames({ fold, head }: Current, { as }: TableOptions, lenient: boolean): Names {
  const { facts, definitions, calendar, listingPeriods } = fold.knowledge(head.position);
  const dividends = new Map<string, FactOf<'DividendAnnounced'>[]>();
  for (const { fact } of as === 'dividends' ? facts.every('dividend') : []) addTo(dividends, fact.instrument, fact);
  return {
    dividendsOf: (instrument) => dividends.get(instrument) ?? [],
    instruments: facts.every('listing').map(({ fact }) => fact),
    periods: listingPeriods,
    indices: definitions.map(({ fact }) => fact.index),
    calendar,
    lenient,
  };
}

async function hashOfFile(file: InputFile): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of file.open()) hash.update(chunk as Buffer);
  return hash.digest('hex');
}

/** Lines of one source: a file, a sheet, or a member of a zip. */
interface Run {
  readonly file: string;
  readonly lines: readonly FactLine[];
}

function runsOf(lines: readonly ReadLine[], file: string): Run[] {
  if (lines.every(({ source }) => source === undefined)) return [{ file, lines }];
  const runs: { file: string; lines: FactLine[] }[] = [];
  for (const { line, value, source = file } of lines) {
    const run = runs.at(-1);
    if (run?.file === source) run.lines.push({ line, value });
    else runs.push({ file: source, lines: [{ line, value }] });
  }
  return runs;
}

function isListing(value: unknown): value is Listing {
  return (value as Partial<Listing>).type === 'InstrumentListed';
}

/** Reads the lines of all the sources of one request. */
export class Sources {
  /** The sheets and zip members that gave facts, by the name of their file. */
  private readonly parts = new Map<string, Set<string>>();

  private constructor(
    private readonly input: FactInput,
    private readonly readings: readonly { readonly file: InputFile; readonly reading: FactReading }[],
    private readonly listings: Listing[] | undefined,
  ) {}

  static async of(input: FactInput, projector: Projector, lenient = false): Promise<Sources> {
    const { files = [], table, onProgress } = input;
    const names = table && (await projector.read((current) => knownNames(current, table, lenient)));
    const readings = files.map((given, place) => {
      // Events name their source, so two files of one import must not share a name.
      const twins = files.slice(0, place).filter(({ name }) => name === given.name).length;
      const file = {
        ...given,
        open: () => given.open(),
        name: twins === 0 ? given.name : `${given.name} (${twins + 1})`,
      };
      const total = file.path === undefined ? undefined : statSync(file.path, { throwIfNoEntry: false })?.size;
      const onBytes = (done: number): void => onProgress?.({ stage: `Reading ${file.name}`, done, total });
      return { file, reading: table && names ? readTable(file, table, names) : readFactFile(file, onBytes) };
    });
    return new Sources(input, readings, names?.instruments);
  }

  get reports(): TableReport[] {
    return this.readings.flatMap(({ reading }) => reading.report ?? []);
  }

  async *batches(problems: Problems): AsyncGenerator<Run> {
    const { facts, source = 'api' } = this.input;
    if (facts) yield { file: source, lines: facts.map((value, place) => ({ line: place + 1, value })) };
    for (const { file, reading } of this.readings) {
      if (problems.full) return;
      for await (const lines of reading.batches(problems)) {
        if (this.input.table?.listUnknown) this.listings?.push(...lines.map(({ value }) => value).filter(isListing));
        for (const run of runsOf(lines, file.name)) {
          if (run.file !== file.name)
            this.parts.set(file.name, (this.parts.get(file.name) ?? new Set<string>()).add(run.file));
          yield run;
        }
        if (problems.full) return;
      }
    }
  }

  /**
   * Each file, followed by those of its sheets or members that facts name as their source, with the file's own hash.
   * A file that was not read to its end is hashed now, so that a refusal can name it too.
   */
  async files(): Promise<SourceFile[]> {
    const files: SourceFile[] = [];
    for (const { file, reading } of this.readings) {
      const sha256 = reading.sha256 ?? (await hashOfFile(file));
      files.push(...[file.name, ...(this.parts.get(file.name) ?? [])].map((name) => ({ name, sha256 })));
    }
    return files;
  }
}
