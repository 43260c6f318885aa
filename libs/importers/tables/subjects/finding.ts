import { ISIN, quoted } from '#events';
import type { Row } from '../grids/grid';
import type { Job } from '../job';
import type { Column } from '../layout/column';
import { listed, RowFault, type Table, textIn } from '../table';
import type { Naming } from './naming';

/** What a row's figure is of, or nothing if the row is skipped. */
export type SubjectOf = (row: Row, currency?: string) => string | undefined;

const TICKER = /^[A-Z\d-]{1,6}\.[A-Z]{1,2}$/;
/** What vendors add to the name of a download. */
const DOWNLOAD_WORDS =
  /([ _-]+(historical|history|historiques?|historische|donn[eé]es|gegevens|data|prices?|quotes?|chart|cours|koersen|daily|dividend[es]*|d|\(\d+\)|\d{4}-?\d\d-?\d\d)){1,4}$/i;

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
  const headed = naming.meanings.flatMap((meaning) => table.headed([meaning], fits).slice(0, 1));
  const unheaded = table.free.filter((column) => isText(column) && column.meanings.length === 0);
  const looksRight = (text: string): boolean =>
    isRecognised(text) || (naming.isOpenEnded && (TICKER.test(text) || ISIN.accepts(text)));
  const evident = unheaded.filter(({ sample }) => sample.filter(looksRight).length > sample.length / 2);
  const alone = table.layout.header === undefined && naming.isOpenEnded && unheaded.length === 1 ? unheaded : [];
  const columns = [headed, evident.slice(0, 1), alone].find((found) => found.length > 0) ?? [];
  return [...new Set(columns)].map((column) => table.use(naming.role, column));
}

function nameIn(row: Row, columns: readonly Column[], naming: Naming, job: Job): string | undefined {
  if (columns.length === 1) return textIn(row, columns[0]);
  const names = columns.flatMap((column) => textIn(row, column) ?? []);
  const isKnown = (name: string): boolean =>
    naming === job.instruments ? job.instruments.isListed(name) : naming.recognise(name) !== undefined;
  return names.find(isKnown) ?? names[0];
}

/** The flag renames what the file calls its only subject, unless the file is plainly about another. */
function checkRenaming(table: Table, job: Job, naming: Naming, given: string, stated: string | undefined): void {
  const [ours, theirs] = [naming.recognise(given), stated && naming.recognise(stated)];
  if (!theirs || ours === theirs) return;
  const message = `The file is about ${theirs}, but ${naming.flag} says ${given}.`;
  // An ISIN that the ledger has never heard of may well be that of the instrument named.
  const isUnheardOf = naming === job.instruments && !job.instruments.isListed(theirs) && !ISIN.accepts(given);
  if (ours === undefined || isUnheardOf) job.tally.assume(`${theirs} in the file is ${given}, as ${naming.flag} says.`);
  else if (job.known.lenient) job.tally.warn(`${message} An import would be refused.`);
  else throw table.refusal(message, `Check the file, or leave ${naming.flag} out.`);
}

/** For a table with a column of subjects. The flag picks one of several, or renames the only one. */
async function subjectByRow(table: Table, job: Job, naming: Naming, columns: readonly Column[]): Promise<SubjectOf> {
  const { given } = naming;
  const isWanted = (row: Row): boolean =>
    columns.some((column) => {
      const name = textIn(row, column);
      return name !== undefined && given !== undefined && isSame(naming, name, given);
    });
  const names = new Set<string>();
  if (given === undefined) {
    return (row, currency) => {
      const name = nameIn(row, columns, naming, job);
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
  return (row, currency) =>
    names.size <= 1 || isWanted(row)
      ? naming.admit(given, row.line, currency)
      : job.tally.skip(`another ${naming.noun}`, row.line);
}

/** For a table about one subject: the flag, else what its titles say, else what its name says. */
function subjectOfTable(table: Table, job: Job, naming: Naming, column?: Column): string {
  const { above, header } = table.layout;
  const isRecognised = (label: string): boolean => naming.recognise(label) !== undefined;
  const titles = above.filter((row) => row !== header).flatMap(({ cells }) => cells.filter(Boolean));
  const labels = [...(column?.labels ?? []), ...titles];
  const stated = labels.find((label) => ISIN.accepts(label) && isRecognised(label)) ?? labels.find(isRecognised);
  if (naming.given !== undefined) {
    checkRenaming(table, job, naming, naming.given, stated);
    return naming.given;
  }
  if (stated !== undefined) return naming.isOpenEnded ? (naming.recognise(stated) ?? stated) : stated;
  const names = table.names.flatMap((name) => [name, name.replace(DOWNLOAD_WORDS, '')]);
  const isNew = naming === job.instruments;
  const labelled = naming.isOpenEnded ? column?.subject : undefined;
  const named = names.find(isRecognised);
  const taken =
    isNew && labelled && TICKER.test(labelled)
      ? labelled
      : (named ?? labelled ?? names.find((name) => isNew && TICKER.test(name)));
  if (taken === undefined)
    throw table.refusal(`It does not say which ${naming.noun} it is about.`, `Give ${naming.flag}.`);
  const subject = naming.recognise(taken) ?? taken;
  job.tally.assume(
    `the ${naming.noun} is ${subject}, by the name of its ${taken === labelled ? 'column' : 'file'} (else give ${naming.flag}).`,
  );
  return naming.isOpenEnded ? subject : taken;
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
