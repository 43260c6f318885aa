import type { Verification } from '#operations';
import { woundLines } from './corrections';
import { counted } from './table';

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
  } = result;
  const trust = checkpoint?.keyWasGiven ? 'the key given' : 'the key inside it (give --public-key to hold it to yours)';
  return [
    `Verified through position ${position}, hash ${hash}`,
    `  Hash chain      ${counted(position, 'event')} in ${counted(commits, 'commit')}; ${counted(facts, 'fact')}, ${counted(corrections, 'correction')}`,
    `  Admitted again  every commit, by the rules of its use case; rules ${rules} are in force`,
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
      ? `  Checkpoint      holds at position ${checkpoint.position}, signed with ${trust}: ${checkpoint.keyFingerprint}`
      : '  Not covered     a ledger cut short or rewritten whole: only --checkpoint can show that',
  ];
}
