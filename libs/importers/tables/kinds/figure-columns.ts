import { quoted } from '#events';
import { isNumber, sizeOf } from '../cells/numbers';
import { isVendorTicker } from '../cells/tickers';
import type { Job } from '../job';
import { type Column, holdsNumbers } from '../layout/column';
import type { Meaning } from '../layout/vocabulary';
import { isSame, type SubjectOf } from '../subjects/finding';
import { asGiven, type Naming } from '../subjects/naming';
import { listed, type Table, titleOf } from '../table';
import type { Survey } from '../values';

export interface SeriesForm {
  /** What the figures are called, in reports and in `--columns`. */
  readonly figure: string;
  readonly meanings: readonly Meaning[];
  readonly dateMeanings?: readonly Meaning[];
  readonly naming: Naming;
  readonly survey?: Partial<Survey>;
  /** For a table whose reader has found each row's subject itself, in `rowNames`. */
  readonly rowSubject?: SubjectOf;
  readonly rowNames?: readonly Column[];
  /** Set where several columns may be of one subject, since each is headed by one of its contracts. */
  readonly headsContracts?: boolean;
  /** Further columns of figures about the same subject, as special dividends are beside ordinary ones. */
  readonly alongside?: readonly Column[];
}

/** Over figures, a heading with only these meanings is a ticker that happens to be a word, such as AB or TO. */
const OF_WORDS: readonly Meaning[] = ['from', 'base', 'quote', 'zone', 'market', 'field', 'location', 'name'];

function isWord({ meanings, content }: Column): boolean {
  return content === 'numbers' && meanings.length > 0 && meanings.every((meaning) => OF_WORDS.includes(meaning));
}

/** Without headings: open, high, low and close if the figures bear that out, or a price followed by a volume. */
function unheadedFigures(table: Table, job: Job, columns: readonly Column[]): Column | undefined {
  const rows = table.layout.sample
    .map(({ cells }) => columns.slice(0, 4).map(({ place }) => cells[place] ?? ''))
    .filter((cells) => cells.every(isNumber));
  const holds = (test: (cells: string[]) => boolean): boolean => rows.filter(test).length > rows.length * 0.9;
  const size = (text = ''): number => sizeOf(text);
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
  if (job.settings.as === 'dividends') {
    const [net] = table.headed(['net'], hasSome);
    if (adjusted && adjusted.content === 'numbers') {
      job.tally.warn(
        `${quoted(titleOf(adjusted))} is adjusted by the vendor. It suits only closes that are adjusted too.`,
      );
      return [adjusted];
    }
    if (net)
      throw table.refusal(
        'It has amounts after tax only.',
        `Find the gross ones, or take these with --columns "amount=${titleOf(net)}".`,
      );
  }
  const unknown = table.free.filter(
    (column) =>
      (holdsNumbers(column) || hasSome(column)) &&
      (column.meanings.length === 0 || isWord(column) || (isNamed(column) && form.naming.recognise(column.heading))),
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
  { naming, figure, headsContracts }: SeriesForm,
  columns: readonly Column[],
): Map<Column, string> {
  const all = columns.map((column) => {
    const label = column.labels.find((each) => naming.recognise(each));
    return {
      column,
      name: label ?? column.subject ?? (isWord(column) ? column.heading : ''),
      isRecognised: label !== undefined,
    };
  });
  const { given } = naming;
  const recognised = all.filter(({ isRecognised }) => isRecognised);
  const takesAll = naming === job.instruments || (naming.isOpenEnded && recognised.length === 0);
  const wanted =
    given === undefined ? (takesAll ? all : recognised) : all.filter(({ name }) => isSame(naming, name, given));
  const twins = wanted.filter(
    ({ name }) =>
      name === '' ||
      wanted.filter((other) => (headsContracts ? other.name === name : isSame(naming, other.name, name))).length > 1,
  );
  if (wanted.length === 0 || twins.length > 0)
    throw table.undecided(figure, twins.length > 0 ? twins.map(({ column }) => column) : columns);
  const unwanted = all.filter((each) => !wanted.includes(each));
  const left = unwanted.map(({ column }) => titleOf(column));
  unwanted.forEach(({ column }) => table.ignore(column, given === undefined ? `no known ${naming.noun}` : ''));
  if (left.length > 0 && given === undefined)
    job.tally.warn(`These columns name no known ${naming.noun}, and are left out: ${listed(left)}.`);
  return new Map(
    wanted.map(({ column, name }) => [
      column,
      given === undefined
        ? ((naming.isOpenEnded ? naming.recognise(name) : undefined) ?? name)
        : asGiven(naming, given, name),
    ]),
  );
}

/** In an export with several fields a share, one share may lack the field that the others were read by. */
export function warnOfUnreadSubjects(table: Table, job: Job, { figure }: SeriesForm, read: readonly Column[]): void {
  const subjects = table.free.flatMap(({ subject = '', content }) =>
    content === 'numbers' && isVendorTicker(subject) ? subject : [],
  );
  const unread = [...new Set(subjects)].filter((subject) => read.every(({ labels }) => !labels.includes(subject)));
  if (unread.length > 0)
    job.tally.warn(`No ${figure} is read for ${listed(unread)}: none of its columns is headed as the others are.`);
}
