import { ISIN } from '#events';
import { isNumber } from '../cells/numbers';
import { isVendorTicker } from '../cells/tickers';
import type { Job } from '../job';
import type { Column } from '../layout/column';
import { meaningsOf } from '../layout/vocabulary';
import { RowFault, type Table } from '../table';
import { asGiven, type Naming } from './naming';

/** What vendors add to the name of a download. */
const DOWNLOAD_WORDS =
  /([ _-]+(historical|history|historiques?|historische|donn[eé]es|gegevens|data|prices?|quotes?|chart|cours|koersen|daily|dividend[es]*|d|\(\d+\)|\d{4}-?\d\d-?\d\d)){1,4}$/i;
/** Names that files and sheets have when nobody has named them after a share. */
const NO_NAME =
  /^(standard input|stdin|(sheet|feuil(le)?|blad|tabelle|book|classeur|map|table|file|fichier|input|output|upload|export|download|data|donn[eé]es|history|historical|historique|quotes?|closes|trades|ticks|splits|cotations?|koersen|untitled|results?|te?mp|test|new)[\d _-]*|.)$/i;

/** The flag renames what the file calls its only subject, unless the file is plainly about another. */
export function checkRenaming(table: Table, job: Job, naming: Naming, given: string, stated: string | undefined): void {
  const [ours, theirs] = [naming.recognise(given), stated && naming.recognise(stated)];
  if (!theirs || ours === theirs || naming.mayBe?.(theirs, given)) return;
  const message = `The file is about ${theirs}, but ${naming.flag} says ${given}.`;
  // An ISIN that the ledger has never heard of may well be that of the instrument named, if that has none.
  const isUnheardOf =
    naming === job.instruments && !job.instruments.isListed(theirs) && !job.instruments.hasIsin(given);
  if (ours === undefined || isUnheardOf) job.tally.assume(`${theirs} in the file is ${given}, as ${naming.flag} says.`);
  else if (job.known.lenient) job.tally.warn(`${message} An import would be refused.`);
  else throw table.refusal(message, `Check the file, or leave ${naming.flag} out.`);
}

/** The label that names the subject. An ISIN is surest, and must not contradict a ticker beside it. */
function statedIn(table: Table, job: Job, naming: Naming, labels: readonly string[]): string | undefined {
  const recognised = labels.filter((label) => naming.recognise(label) !== undefined);
  const isin = recognised.find(ISIN.accepts);
  if (isin === undefined || naming !== job.instruments) return isin ?? recognised[0];
  const codes = [isin, ...recognised.filter((label) => !ISIN.accepts(label) && meaningsOf(label).length === 0)];
  try {
    const listing = job.instruments.find({ codes, isin }, table.layout.above[0]?.line ?? 1);
    return codes.find((code) => naming.recognise(code) === listing?.instrument) ?? isin;
  } catch (error) {
    if (!(error instanceof RowFault)) throw error;
    throw table.refusal(error.message.replace('the row', 'the title'), 'Correct the title or the listing.');
  }
}

/** With `--list-unknown`, a file or sheet that is named after a share lists it. */
function newShareNamed(table: Table, job: Job): string | undefined {
  const names = table.names.slice(table.grid.isOnlySheet ? 1 : 0).concat(table.names);
  const name = names
    .map((each) => each.replace(DOWNLOAD_WORDS, '').trim())
    .find((each) => /\p{L}/u.test(each) && !NO_NAME.test(each) && meaningsOf(each).length === 0);
  return job.settings.listUnknown || job.settings.skipUnknown ? name : undefined;
}

/** For a table about one subject: the flag, else what its titles say, else what its name says. */
export function subjectOfTable(table: Table, job: Job, naming: Naming, column?: Column): string {
  const labels = [...(column?.labels ?? []), ...table.titles.labels].filter(
    (label) => !isNumber(label) || label === column?.subject,
  );
  const stated = statedIn(table, job, naming, labels);
  const names = table.names.flatMap((name) => [name, name.replace(DOWNLOAD_WORDS, '')]);
  const named = names.find((name) => naming.recognise(name) !== undefined);
  const noted = (label: string): void => {
    const subject = naming.recognise(label) ?? label;
    const isAnother = (other: string): boolean =>
      (naming.recognise(other) ?? (isVendorTicker(other) ? other : subject)) !== subject;
    table.titles.useLabel(label, naming.noun, isAnother);
  };
  const isShare = naming === job.instruments;
  const said = naming.given ?? stated;
  const [ours, agreeing] = [stated && naming.recognise(stated), labels.filter((label) => naming.recognise(label))];
  agreeing.filter((label) => naming.recognise(label) === ours).forEach(noted);
  const rival =
    naming.isOpenEnded &&
    agreeing.find(
      (label) => naming.recognise(label) !== ours && !ISIN.accepts(label) && meaningsOf(label).length === 0,
    );
  const isBeside = table.layout.above.some(({ cells }) => cells.includes(stated ?? '') && cells.includes(rival || ''));
  if (rival && !isBeside && naming.given === undefined)
    job.tally.warn(
      `The titles name both ${ours} and ${naming.recognise(rival)}. The first is taken (else give ${naming.flag}).`,
    );
  if (said !== undefined && named !== undefined && isShare) {
    const [read, theirs] = [said, named].map((label) => job.instruments.isListed(label) && naming.recognise(label));
    if (read && theirs && read !== theirs) job.tally.warn(`It is named after ${theirs}, but is read as ${read}.`);
  }
  if (naming.given !== undefined) {
    checkRenaming(table, job, naming, naming.given, stated);
    return asGiven(naming, naming.given, stated ?? named);
  }
  if (stated !== undefined) return naming.isOpenEnded ? (naming.recognise(stated) ?? stated) : stated;

  const labelled = naming.isOpenEnded ? column?.subject : undefined;
  const ticker = isShare ? [labelled ?? '', ...labels].find(isVendorTicker) : undefined;
  const fileTicker = isShare ? names.find(isVendorTicker) : undefined;
  const taken = ticker ?? named ?? labelled ?? fileTicker ?? (isShare ? newShareNamed(table, job) : undefined);
  if (taken === undefined) {
    const orList =
      isShare && !job.settings.listUnknown ? ', or name the file after the share and give --list-unknown' : '';
    throw table.refusal(`It does not say which ${naming.noun} it is about.`, `Give ${naming.flag}${orList}.`);
  }
  const subject = naming.recognise(taken) ?? taken;
  const isInside = taken === ticker || taken === labelled;
  if (isInside) noted(taken);
  else if (table.names.at(-1)?.startsWith(taken) && !table.names[0]?.startsWith(taken))
    table.subjectByFileName = subject;
  job.tally.assume(
    `the ${naming.noun} is ${subject}, by the name of its ${isInside ? 'column' : 'file'} (else give ${naming.flag}).`,
  );
  return naming.isOpenEnded ? subject : taken;
}
