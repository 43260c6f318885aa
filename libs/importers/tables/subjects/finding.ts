import { ISIN, quoted } from '#events';
import { isVendorTicker } from '../cells/tickers';
import type { Row } from '../grids/grid';
import type { Job } from '../job';
import type { Column } from '../layout/column';
import { listed, RowFault, type Table, textIn } from '../table';
import { describer } from './description';
import { asGiven, type Naming } from './naming';
import { checkRenaming, subjectOfTable } from './table-subject';

/** What a row's figure is of, or nothing if the row is skipped. */
export type SubjectOf = (row: Row, currency?: string) => string | undefined;

const DESCRIPTIONS_KEPT = 50_000;

export function isSame(naming: Naming, name: string, other: string): boolean {
  return (naming.recognise(name) ?? name.toUpperCase()) === (naming.recognise(other) ?? other.toUpperCase());
}

/** The columns that name each row's subject: by their headings, or else by what they hold. */
export function namingColumns(table: Table, naming: Naming): Column[] {
  const assigned = table.assigned(naming.role);
  if (assigned) return [assigned];
  const isText = ({ content }: Column): boolean => content === 'text';
  const isRecognised = (text: string): boolean => naming.recognise(text) !== undefined;
  const fits = (column: Column): boolean =>
    naming.isOpenEnded
      ? isText(column) ||
        (column.content === 'numbers' && (column.meanings.join() === 'ticker' || column.sample.every(isRecognised)))
      : isText(column) && column.sample.some(isRecognised);
  const headed = naming.meanings.flatMap((meaning) =>
    table.headed([meaning], fits).slice(0, meaning === 'ticker' ? 3 : 1),
  );
  const unheaded = table.free.filter((column) => isText(column) && column.meanings.length === 0);
  const looksRight = (text: string): boolean =>
    isRecognised(text) || (naming.isOpenEnded && (isVendorTicker(text) || ISIN.accepts(text)));
  // A table of many rates or currencies may have only a few that the indices use.
  const share = naming.isOpenEnded || naming.given !== undefined ? 0.5 : 0.1;
  const evident = unheaded.filter(({ sample }) => sample.filter(looksRight).length > sample.length * share);
  const alone = table.layout.header === undefined && naming.isOpenEnded && unheaded.length === 1 ? unheaded : [];
  // An ISIN and a ticker side by side are held to each other.
  const beside = evident.slice(0, table.layout.header === undefined && naming.role === 'instrument' ? 2 : 1);
  const columns = [headed, beside, alone].find((found) => found.length > 0) ?? [];
  return [...new Set(columns)].map((column) => table.use(naming.role, column));
}

function nameIn(row: Row, columns: readonly Column[], naming: Naming, job: Job): string | undefined {
  if (columns.length === 1) return textIn(row, columns[0]);
  const names = columns.flatMap((column) => textIn(row, column) ?? []);
  const isKnown = (name: string): boolean =>
    naming === job.instruments ? job.instruments.isListed(name) : naming.recognise(name) !== undefined;
  return names.find(isKnown) ?? names[0];
}

/** For a table with a column of subjects. The flag picks one of several, or renames the only one. */
async function subjectByRow(table: Table, job: Job, naming: Naming, columns: readonly Column[]): Promise<SubjectOf> {
  const { given } = naming;
  const isWanted = (row: Row): boolean =>
    columns.some((column) => {
      const name = textIn(row, column);
      if (name === undefined || given === undefined) return false;
      return isSame(naming, name, given) || naming.mayBe?.(name, given);
    });
  const names = new Set<string>();
  const shares =
    naming === job.instruments
      ? describer(table, columns, given === undefined && Boolean(job.settings.listUnknown))
      : undefined;
  const described = shares && shares.columns.length > 1 ? shares : undefined;
  /** The rows of a long table describe the same few shares again and again. */
  const settled = new Map<string, string>();
  const keyOf = ({ cells }: Row): string =>
    described ? `${job.instruments.era}\n${described.columns.map(({ place }) => cells[place]).join('\n')}` : '';
  const settle = (key: string, subject: string | undefined): string | undefined => {
    if (subject !== undefined && settled.size < DESCRIPTIONS_KEPT) settled.set(key, subject);
    return subject;
  };
  if (given === undefined) {
    return (row, currency) => {
      const key = keyOf(row);
      if (described && settled.has(key)) return settled.get(key);
      const name = nameIn(row, columns, naming, job);
      if (name !== undefined && described)
        return settle(key, job.instruments.admitDescribed(described.describe(row), row.line, currency));
      if (name !== undefined) return naming.admit(name, row.line, currency);
      throw new RowFault(columns[0], `The ${naming.noun} is missing.`, `Fill it in, or give ${naming.flag}.`);
    };
  }
  let isFound = false;
  for await (const batch of table.rows()) {
    for (const row of batch) {
      // Remarks under the table and repeated headings name nothing.
      const name = row.cells.filter(Boolean).length > 1 ? nameIn(row, columns, naming, job) : undefined;
      const isData = job.settings.as === 'compositions' || row.cells.some((cell) => /\d/.test(cell));
      if (name !== undefined && isData && names.size < 100) names.add(name);
      isFound ||= isWanted(row);
    }
    if (isFound && names.size > 1) break;
  }
  if (names.size > 1 && !isFound)
    throw table.refusal(
      `It holds ${listed([...names])}, but not ${quoted(given)}.`,
      `Name one of them with ${naming.flag}, or leave it out.`,
    );
  if (!isFound) checkRenaming(table, job, naming, given, [...names][0]);
  return (row, currency) => {
    if (names.size > 1 && !isWanted(row)) return job.tally.skip(`another ${naming.noun}`, row.line);
    if (described && isFound && !settled.has(keyOf(row))) {
      const listing = job.instruments.find(described.describe(row), row.line);
      if (listing === undefined && job.instruments.isListed(given) && names.size > 1)
        return job.tally.skip(`another ${naming.noun}`, row.line);
      settle(keyOf(row), given);
    }
    return naming.admit(
      asGiven(naming, given, naming.labelsSayMore ? nameIn(row, columns, naming, job) : undefined),
      row.line,
      currency,
    );
  };
}

export async function subjectOf(
  table: Table,
  job: Job,
  naming: Naming,
  columns: readonly Column[],
  figures?: Column,
): Promise<SubjectOf> {
  if (columns.length > 0) return subjectByRow(table, job, naming, columns);
  const name = subjectOfTable(table, job, naming, figures);
  return (row, currency) => naming.admit(name, row.line, currency);
}
