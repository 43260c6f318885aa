import {
  type Day,
  isDecimal,
  isObject,
  parseInstant,
  plural,
  Problems,
  quoted,
  readObservation,
  Refusal,
} from '#events';
import { describeReport, type InputFile, type TableOptions } from '#importers';
import type { Projector, When } from '#projections';
import { Sources } from '../intake/sources';
import type { WithProgress } from '../progress';

/** Four months of 15 s levels, or a year of daily weights of 1,000 shares. */
export const MOST_FIGURES = 260_000;

const FACT_FILE = /\.(jsonl?|ndjson)(\.gz)?$/i;

export interface TheirFigure extends When {
  readonly value: string;
  /** For a weight. */
  readonly instrument?: string;
  readonly isPercent?: boolean;
}

/** `points` are levels that may be zero or negative. */
export type Holds = 'levels' | 'points' | 'weights';

export interface TheirFile extends WithProgress {
  readonly file: InputFile;
  readonly holds: Holds;
  readonly table: Omit<TableOptions, 'as'> & { readonly index: string };
}

interface Cells {
  readonly date?: Day;
  readonly at?: string;
  readonly level?: string;
  readonly weight?: string;
  readonly instrument?: string;
  readonly isPercent?: boolean;
}

function figureOf({ date, at, level, weight, instrument, isPercent }: Cells): TheirFigure | undefined {
  const [when, value] = [at === undefined ? date && { day: date } : parseInstant(at), level ?? weight];
  return when && value !== undefined && isDecimal(value) ? { ...when, value, instrument, isPercent } : undefined;
}

function tableOptionsFor({ holds, table }: TheirFile): TableOptions {
  if (holds === 'weights') return { ...table, as: 'compositions', comparison: holds };
  return { ...table, as: 'levels', ...(holds === 'points' && { comparison: holds }) };
}

/** The importer's account, less its advice on importing. */
function readingOf({ reports }: Sources, { file, holds }: TheirFile, count: number): string[] {
  const details = reports.flatMap((report) => describeReport(report).slice(1));
  return [
    `${file.name}: ${plural(count, holds === 'weights' ? 'weight' : 'level')}`,
    ...details.map((line) => line.replace(/ An import would be refused\.$| List them, or import with .*/, '')),
  ];
}

/** Reads someone else's figures as `import` would, but keeps none. */
export async function readTheirs(
  theirs: TheirFile,
  projector: Projector,
): Promise<{ figures: TheirFigure[]; reading: string[] }> {
  const { file, holds, onProgress } = theirs;
  const areFacts = holds !== 'weights' && FACT_FILE.test(file.name);
  const table = areFacts ? undefined : tableOptionsFor(theirs);
  const sources = await Sources.of({ files: [file], table, onProgress }, projector, true);
  const isWanted = (value: unknown): boolean =>
    !areFacts || (isObject(value) && value['type'] === 'IndexLevelObserved' && value['index'] === theirs.table.index);
  const [figures, problems, lineOf] = [[] as TheirFigure[], new Problems(), new Map<string, number>()];
  for await (const { file: source, lines } of sources.batches(problems))
    for (const { line, value } of lines.filter((each) => isWanted(each.value))) {
      const refuse = (message: string, remedy: string): void => problems.add({ file: source, line, message, remedy });
      const figure = areFacts && !readObservation(value) ? undefined : figureOf(value as Cells);
      const key = figure?.instrument && `${figure.day} ${figure.instrument}`;
      if (figure === undefined) refuse('It is not a figure with a real date or time.', 'Correct the line.');
      else if (key && lineOf.has(key))
        refuse(`${figure.instrument} has a weight on line ${lineOf.get(key)} already.`, 'Keep one for each date.');
      else if (figures.push(figure) > MOST_FIGURES)
        throw new Refusal('too-large', `${file.name} has more than ${MOST_FIGURES} figures. Split it by period.`);
      if (key && !lineOf.has(key)) lineOf.set(key, line);
    }
  problems.refuseIfAny('Nothing was compared.');
  if (figures.length > 0) return { figures, reading: readingOf(sources, theirs, figures.length) };
  throw new Refusal(
    'invalid-input',
    `${file.name} has no IndexLevelObserved of ${quoted(theirs.table.index)}. If it calls the index otherwise, give --index.`,
  );
}
