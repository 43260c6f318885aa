import type { LeftOutReason } from '#events';
import { describeProblem, type Imported } from '#operations';
import { describeReports } from '../table-reports';
import { counted, grouped } from './table';

const ROWS_SHOWN = 10;

interface Wording {
  /** Why a list of rows was left out. */
  readonly since: string;
  /** What one row does, and what several do. */
  readonly one: string;
  readonly many: string;
  /** Follows "3 were left out,". */
  readonly as: string;
}

const WORDING: Readonly<Record<LeftOutReason, Wording>> = {
  conflicting: {
    since: 'the ledger holds another value',
    one: 'conflicts with what the ledger holds',
    many: 'conflict with what the ledger holds',
    as: 'in conflict with the ledger',
  },
  late: {
    since: 'a closed day would change',
    one: 'would change a closed day',
    many: 'would change a closed day',
    as: 'too late for a closed day',
  },
  adjusted: {
    since: 'the download is back-adjusted for a split',
    one: 'is back-adjusted for a split',
    many: 'are back-adjusted for a split',
    as: 'back-adjusted for a split',
  },
  invalid: { since: 'the ledger cannot take them', one: 'is invalid', many: 'are invalid', as: 'as invalid' },
};

function countsOf({ conflicting, adjusted, late, invalid }: Imported): [LeftOutReason, number][] {
  const counts = { conflicting: conflicting - adjusted, late, adjusted, invalid };
  return (Object.entries(counts) as [LeftOutReason, number][]).filter(([, count]) => count > 0);
}

export function importSummary(imported: Imported): string {
  const { dryRun, added, repeats, position } = imported;
  const counts = countsOf(imported);
  const were = (count: number): string => `${grouped(count)} ${count === 1 ? 'was' : 'were'}`;
  const repeated = repeats > 0 ? ` ${were(repeats)} stored already.` : '';
  const [start, end] = dryRun
    ? [`Dry run at position ${position}: `, '']
    : ['', ` The head is at position ${position}.`];
  if (added > 0 || counts.length === 0) {
    const leftOut = counts.map(([why, count]) => ` ${were(count)} left out, ${WORDING[why].as}.`).join('');
    const done = dryRun ? `${counted(added, 'fact')} would be added.` : `Added ${counted(added, 'fact')}.`;
    return `${start}${done}${repeated}${leftOut}${end}`;
  }
  const reasons = counts.map(([why, count]) =>
    repeats === 0 && counts.length === 1
      ? `every row ${WORDING[why].one}`
      : `${counted(count, 'row')} ${WORDING[why][count === 1 ? 'one' : 'many']}`,
  );
  const has = (reason: LeftOutReason): boolean => counts.some(([why]) => why === reason);
  const advice = has('adjusted')
    ? ' Download unadjusted prices.'
    : has('conflicting') || has('late')
      ? ` To ${has('late') ? 'put them in' : 'replace the stored values'}, give the file to \`correct\`.`
      : '';
  return `${start}${dryRun ? 'nothing would be added' : 'Nothing was added'}: ${reasons.join(', and ')}.${repeated}${advice}${end}`;
}

/** What was understood, doubted, disregarded and left out. */
export function importNotes(imported: Imported, inFull = false): string[] {
  const { reports, warnings, disregarded, leftOut } = imported;
  return [
    ...describeReports(reports, inFull, warnings),
    ...Object.entries(disregarded).map(
      ([reason, count]) =>
        `Kept but disregarded (${reason}): ${counted(count, 'price')}. \`events --disregarded\` lists them.`,
    ),
    ...countsOf(imported).flatMap(([why, count]) => {
      const shown = leftOut.filter((row) => row.why === why).slice(0, inFull ? undefined : ROWS_SHOWN);
      return [
        `Left out, since ${WORDING[why].since}: ${counted(count, 'row')}.`,
        ...shown.map((row) => `  ${describeProblem(row)}`),
        ...(count > shown.length ? [`  And ${grouped(count - shown.length)} more.`] : []),
      ];
    }),
  ];
}
