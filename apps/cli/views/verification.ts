import type { Scope, Verification } from '#operations';
import { woundLines } from './corrections';
import { counted } from './table';

function boundsOf({ since, from, to }: Scope): string {
  return since === undefined
    ? `that bear on ${from ?? 'the first day'} to ${to ?? 'the last day'}`
    : `after position ${since}`;
}

function omissionsOf({ since, chainFrom }: Scope): string {
  if (since === undefined) return 'the other commits, and the caches';
  const signed = `the commits up to position ${since}, which are taken as signed; the caches`;
  return chainFrom === 1
    ? signed
    : `${signed}; ticks and marks before position ${chainFrom}, and whether a new id repeats one of theirs`;
}

export function verificationLines(result: Verification): string[] {
  const {
    position,
    hash,
    commits,
    facts,
    determinations,
    closedDays,
    firstDay,
    lastDay,
    restatedDays,
    marks,
    untimedMarks,
    wounds,
    rules,
    corrections,
    snapshots,
    checkpoint,
    scope,
  } = result;
  const contents = `${counted(facts, 'fact')}, ${counted(corrections, 'correction')}`;
  const trust = checkpoint?.keyWasGiven ? 'the key given' : 'the key inside it (give --public-key to hold it to yours)';
  return [
    `Verified through position ${position}, hash ${hash}`,
    ...(scope
      ? [
          `  Hash chain      positions ${scope.chainFrom} to ${position}`,
          `  Admitted again  ${counted(commits, 'commit')} ${boundsOf(scope)}; ${contents}; rules ${rules} are in force`,
          `  Not covered     ${omissionsOf(scope)}`,
        ]
      : [
          `  Hash chain      ${counted(position, 'event')} in ${counted(commits, 'commit')}; ${contents}`,
          `  Admitted again  every commit, by the rules of its use case; rules ${rules} are in force`,
        ]),
    `  Recalculated    ${counted(determinations, 'determination')}: ${counted(closedDays, 'closed day')}${firstDay ? ` (${firstDay} to ${lastDay})` : ''}, ${counted(restatedDays, 'restated day')}, ${counted(marks, 'live mark')}`,
    ...(snapshots === null
      ? []
      : [`  Caches          the catalog and ${counted(snapshots, 'snapshot')} agree with the events`]),
    ...woundLines(wounds),
    ...(untimedMarks > 0
      ? [
          `  Not covered     when ${counted(untimedMarks, 'live mark')} went out: the host's clock was behind the ledger's`,
        ]
      : []),
    checkpoint
      ? `  Checkpoint      holds at position ${checkpoint.position}${checkpoint.root ? ', with its Merkle root' : ''}, signed with ${trust}: ${checkpoint.keyFingerprint}`
      : '  Not covered     a ledger cut short or rewritten whole: only --checkpoint can show that',
  ];
}
