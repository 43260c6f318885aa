import { Command } from 'nest-commander';
import {
  type Corrected,
  EFFECT_COLUMNS,
  effectRows,
  type InputFile,
  Refusal,
  SHORTHANDS,
  type TableFlags,
  tableOptionsOf,
  type Treatment,
} from '#operations';
import { TABLE_FLAGS, withFoldersOpened, withInputs } from '../input-files';
import { type Flag, LedgerCommand, show, writeOptionsOf, WRITING, type WritingFlags, writing } from '../ledger-command';
import { describeReports } from '../table-reports';
import { showProgress, warn } from '../terminal';
import { correctedLines } from '../views/corrections';
import { counted } from '../views/table';

interface Flags extends WritingFlags, TableFlags {
  readonly reason: string;
  readonly restate?: boolean;
  readonly forward?: boolean;
  readonly allowAdjusted?: boolean;
  readonly fullReport?: boolean;
}

/** Stands in for the sign of a negative rate on its way past the option parser, which would take it for a flag. */
const MINUS = '\u2212';

export function protectNegativeNumbers(words: readonly string[]): string[] {
  const isValue = (word: string, place: number): boolean =>
    words[0] === 'correct' && /^-\d/.test(word) && !words[place - 1]?.startsWith('--');
  return words.map((word, place) => (isValue(word, place) ? word.replace('-', MINUS) : word));
}

export function treatmentOf({
  restate,
  forward,
}: {
  readonly restate?: boolean;
  readonly forward?: boolean;
}): Treatment {
  if (restate === forward)
    throw new Refusal('usage', 'Say how closed days are treated: give either --restate or --forward.');
  return restate ? 'restate' : 'forward';
}

/** A whole import may be many thousands. */
const FACTS_SHOWN = 50;

function lines(corrected: Corrected, inFull = false): string[] {
  const { id, facts, position } = corrected;
  if (id === null) return [`Nothing to correct: the ledger says this already. The head is at position ${position}.`];
  if (inFull || facts.length <= FACTS_SHOWN) return correctedLines(corrected);
  return [
    `${counted(facts.length, 'fact')} change. These are the first ${FACTS_SHOWN}; --full-report lists them all.`,
    ...correctedLines({ ...corrected, facts: facts.slice(0, FACTS_SHOWN) }),
  ];
}

@Command({
  name: 'correct',
  arguments: '<what...>',
  description: 'replace, cancel or add facts with compensating events',
  argsDescription: {
    what: `files or folders as for import, or one of:\n${Object.entries(SHORTHANDS)
      .map(([word, { words }]) => `${word} ${words.join(' ')}`)
      .join('\n')}`,
  },
})
export class CorrectCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--reason <text>', 'why; it is stored with the correction', 'required'],
    ['--restate', 'official history becomes what it would have been with the right facts'],
    ['--forward', 'closed days stand; the right facts serve from the first open day'],
    ['--dry-run', 'preview the effect on every index, and store nothing'],
    ['--allow-adjusted', "take a table's closes even if they look back-adjusted for a split"],
    ['--full-report', 'list every fact that changes, and all that was read of every table'],
    ...TABLE_FLAGS,
    ...WRITING,
  ];
  protected readonly examples = [
    'correct price X07 2021-11-17 197.549 --reason "Vendor notice 17" --restate --dry-run',
    'correct cancel special-2022-01-11 --reason "Withdrawn by the issuer" --restate',
    'correct cancel facts-imported-812 --reason "The columns were swapped" --restate',
    'correct fixes.jsonl --reason "Dividend cut after its ex-date" --forward',
  ];

  protected async execute(what: string[], flags: Flags): Promise<void> {
    const { reason, dryRun, allowAdjusted, fullReport } = flags;
    const request = {
      reason,
      dryRun,
      allowAdjusted,
      treatment: treatmentOf(flags),
      table: tableOptionsOf(flags),
      onProgress: showProgress,
      ...writeOptionsOf(flags),
    } as const;
    const correct = (input: { files: InputFile[] } | { words: string[]; source: string }): Promise<Corrected> =>
      writing(flags, (ledger) => ledger.correct({ ...request, ...input }));
    const corrected = Object.hasOwn(SHORTHANDS, what[0] ?? '')
      ? await correct({ words: what.map((word) => word.replace(MINUS, '-')), source: 'command line' })
      : await withInputs(withFoldersOpened(what, request.table !== undefined), (files) => correct({ files }));
    warn(describeReports(corrected.reports, fullReport, corrected.warnings));
    await show(flags, corrected, {
      columns: EFFECT_COLUMNS,
      rows: effectRows(corrected.effects),
      text: () => lines(corrected, fullReport),
    });
  }
}
