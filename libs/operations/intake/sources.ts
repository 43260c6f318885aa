import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { type FactLine, type Problem, type Problems, type SourceFile } from '#events';
import type { FactValidator } from '#events/validation';
import {
  type FactReading,
  type InputFile,
  type KnownNames,
  readFactFile,
  readTable,
  type TableOptions,
  type TableReport,
} from '#importers';
import { KINDS } from '#methodology';
import type { Current, Projector } from '#projections';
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

function knownNames({ fold, head }: Current, lenient: boolean): KnownNames {
  const { facts, definitions, calendar } = fold.knowledge(head.position);
  return {
    instruments: facts.every('listing').map(({ fact }) => fact),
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

/** Reads the lines of all the sources of one request. */
export class Sources {
  private constructor(
    private readonly input: FactInput,
    private readonly readings: readonly { readonly file: InputFile; readonly reading: FactReading }[],
  ) {}

  static async of(input: FactInput, projector: Projector, lenient = false): Promise<Sources> {
    const { files = [], table, onProgress } = input;
    const names = table && (await projector.read((current) => knownNames(current, lenient)));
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
    return new Sources(input, readings);
  }

  get reports(): TableReport[] {
    return this.readings.flatMap(({ reading }) => reading.report ?? []);
  }

  async *batches(problems: Problems): AsyncGenerator<{ readonly file: string; readonly lines: readonly FactLine[] }> {
    const { facts, source = 'api' } = this.input;
    if (facts) yield { file: source, lines: facts.map((value, place) => ({ line: place + 1, value })) };
    for (const { file, reading } of this.readings) {
      if (problems.full) return;
      for await (const lines of reading.batches(problems)) {
        yield { file: file.name, lines };
        if (problems.full) return;
      }
    }
  }

  /** A file that was not read to its end is hashed now, so that a refusal can name it too. */
  files(): Promise<SourceFile[]> {
    return Promise.all(
      this.readings.map(async ({ file, reading }) => ({
        name: file.name,
        sha256: reading.sha256 ?? (await hashOfFile(file)),
      })),
    );
  }
}
