import { isNumber, readAmount } from '../cells/numbers';
import type { Job } from '../job';
import { type Column, holdsNumbers } from '../layout/column';
import type { Meaning } from '../layout/vocabulary';
import { isSame } from '../subjects/finding';
import type { Naming } from '../subjects/naming';
import { listed, type Table, titleOf } from '../table';
import type { Survey } from '../values';

export interface SeriesForm {
  /** What the figures are called, in reports and in `--columns`. */
  readonly figure: string;
  readonly meanings: readonly Meaning[];
  readonly dateMeanings?: readonly Meaning[];
  readonly naming: Naming;
  readonly survey?: Partial<Survey>;
}

/** Without headings: open, high, low and close if the figures bear that out, or a price followed by a volume. */
function unheadedFigures(table: Table, job: Job, columns: readonly Column[]): Column | undefined {
  const rows = table.layout.sample
    .map(({ cells }) => columns.slice(0, 4).map(({ place }) => cells[place] ?? ''))
    .filter((cells) => cells.every(isNumber));
  const holds = (test: (cells: string[]) => boolean): boolean => rows.filter(test).length > rows.length * 0.9;
  // Only the order of the figures matters here, so floats will do.
  const size = (text = ''): number => Number((readAmount(text, 'point') ?? readAmount(text, 'comma'))?.value);
  const isBar = (cells: string[]): boolean =>
    cells.every((cell) => size(cell) <= size(cells[1]) && size(cell) >= size(cells[2]));
  const hasVolume = holds(([, volume = '']) => /^\d+$/.test(volume)) && rows.some(([price = '']) => /[.,]/.test(price));
  const [what, column] =
    columns.length >= 4 && holds(isBar)
      ? ['open, high, low and close', columns[3]]
      : columns.length === 2 && hasVolume
        ? ['price and volume', columns[0]]
        : [];
  if (column) job.tally.assume(`the figures without headings are ${what} (else give --columns).`);
  return column;
}

export function figureColumns(table: Table, job: Job, form: SeriesForm): Column[] {
  const assigned = table.assigned('value');
  if (assigned) return [assigned];
  const hasFigures = ({ content }: Column): boolean => content === 'numbers';
  const hasSome = ({ sample }: Column): boolean => sample.some(isNumber);
  const isNamed = ({ labels }: Column): boolean => labels.some((label) => form.naming.recognise(label));
  const headed = [hasFigures, hasSome]
    .map((fits) => table.headed(form.meanings, fits))
    .find((found) => found.length > 0);
  if (headed)
    return table.headed(
      headed[0]?.meanings.filter((each) => form.meanings.includes(each)) ?? [],
      (column) => holdsNumbers(column) || hasSome(column),
    );
  const empty = table.headed(form.meanings, holdsNumbers);
  if (empty.length > 0) return empty;
  const [adjusted] = table.headed(['adjusted']);
  if (adjusted && job.settings.as !== 'dividends' && job.settings.as !== 'rates') {
    const remedy = `Download the closes as traded, or take these with --columns "${form.figure}=${titleOf(adjusted)}".`;
    throw table.refusal('It has adjusted prices only.', remedy);
  }
  const unknown = table.free.filter(
    (column) =>
      (holdsNumbers(column) || hasSome(column)) &&
      (column.meanings.length === 0 || (isNamed(column) && form.naming.recognise(column.heading))),
  );
  const labelled = unknown.filter(
    ({ labels }) => labels.length > 0 && table.layout.above.some(({ cells }) => cells.filter(Boolean).length > 1),
  );
  const candidates = labelled.length > 0 ? labelled : unknown.filter(hasFigures);
  if (candidates.length === 0) throw table.lacks(form.figure);
  if (labelled.length > 0 || candidates.length === 1) {
    const filled = candidates.filter((column) => hasFigures(column) || isNamed(column));
    return filled.length === 1 && !form.naming.isOpenEnded ? filled : candidates;
  }
  const column = unheadedFigures(table, job, candidates);
  if (column === undefined) throw table.undecided(form.figure, candidates);
  return [column];
}

/** Gives each column of a wide table its subject, and leaves out the columns that are not wanted. */
export function wideSubjects(
  table: Table,
  job: Job,
  { naming, figure }: SeriesForm,
  columns: readonly Column[],
): Map<Column, string> {
  const all = columns.map((column) => {
    const label = column.labels.find((each) => naming.recognise(each));
    return { column, name: label ?? column.subject ?? '', isRecognised: label !== undefined };
  });
  const { given } = naming;
  const recognised = all.filter(({ isRecognised }) => isRecognised);
  const takesAll = naming === job.instruments || (naming.isOpenEnded && recognised.length === 0);
  const wanted =
    given === undefined ? (takesAll ? all : recognised) : all.filter(({ name }) => isSame(naming, name, given));
  const twins = wanted.filter(
    ({ name }) => name === '' || wanted.filter((other) => isSame(naming, other.name, name)).length > 1,
  );
  if (wanted.length === 0 || twins.length > 0)
    throw table.undecided(figure, twins.length > 0 ? twins.map(({ column }) => column) : columns);
  const left = all.filter((each) => !wanted.includes(each)).map(({ column }) => titleOf(column));
  if (left.length > 0 && given === undefined)
    job.tally.warn(`These columns name no known ${naming.noun}, and are left out: ${listed(left)}.`);
  return new Map(
    wanted.map(({ column, name }) => [
      column,
      given ?? (naming.isOpenEnded ? naming.recognise(name) : undefined) ?? name,
    ]),
  );
}
