import type { Corrected, LateFacts, Wound } from '#operations';
import { effectLines, factChangeLines } from './effects';
import { counted, oneLine } from './table';

export function lateFactLines({ positions, series }: LateFacts): string[] {
  const lines = [
    ...series.map(
      ({ name, days }) => `  ${oneLine(name)}: ${counted(days.length, 'day')}, ${days[0]} to ${days.at(-1)}`,
    ),
    ...(positions.length > 0 ? [`  The events at ${positions.map((position) => `#${position}`).join(', ')}`] : []),
  ];
  return lines.length === 0
    ? []
    : ['', 'Facts imported after their days had closed, which the restated days need and now see', ...lines];
}

export function woundLines(wounds: readonly Wound[]): string[] {
  return wounds.map(
    ({ kind, first, last, records, sentence }) =>
      `  Wound (${kind}) in ${counted(records, 'record')}, positions ${first} to ${last}. ${oneLine(sentence)}`,
  );
}

/** A correction or an upgrade, as it was made or would be. */
export function correctedLines(corrected: Corrected): string[] {
  const { id, dryRun, facts, unchanged, bookedOn, indices, effects, lateFacts, position } = corrected;
  return [
    ...facts.flatMap(factChangeLines),
    ...(unchanged > 0 ? [`${counted(unchanged, 'line')} said what the ledger says already.`] : []),
    ...lateFactLines(lateFacts),
    ...(bookedOn
      ? ['', `Closed days stand. Any effect shown is on the provisional figures of ${bookedOn}, the first open day.`]
      : []),
    ...effectLines(indices, effects, dryRun),
    '',
    dryRun
      ? `Dry run at position ${position}: nothing was stored. To make exactly this correction, run it again with --expect-position ${position}.`
      : `Stored as ${id}. The head is at position ${position}; \`corrections ${id}\` prints its notice in full.`,
  ];
}
