import type { Corrected, LateFacts, Notice, Wound } from '#operations';
import { effectLines, factChangesLines } from './effects';
import { counted, oneLine, table } from './table';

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
    ...factChangesLines(facts, false),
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

function bookingLines({ day, provisional, indices, incalculable, effects }: NonNullable<Notice['booking']>): string[] {
  const points = table(
    {
      index: (row) => row.index,
      day: (row) => row.time,
      without: (row) => row.before,
      with: (row) => row.after,
      points: (row) => row.difference,
      bp: (row) => row.basisPoints,
      'XD booked': (row) => row.dividendPoints,
    },
    indices,
  );
  const others = { ...effects, levels: effects.levels.filter(({ before, after }) => !before || !after) };
  const hasOthers = Object.values(others).some((changes) => changes.length > 0);
  return [
    '',
    `Published levels stand. The correction is booked on ${day}, the first day that was open when it was made.`,
    ...(points.length > 0 ? ['', 'Closes, without it and with it', ...points] : ['It moves no close of that day.']),
    ...(indices.some(({ dividendPoints }) => dividendPoints)
      ? ["XD is the day's dividends in points of the price index. The difference is added to it (SD §3.2)."]
      : []),
    ...(hasOthers ? effectLines([], others, true) : []),
    ...(provisional ? ['', `These figures are provisional until every index has closed ${day}.`] : []),
    ...(incalculable.length > 0 ? [`Not known yet, for lack of an input: ${incalculable.join(', ')}.`] : []),
  ];
}

function costOf({ index, time, difference, basisPoints }: NonNullable<Notice['largest']>): string {
  return `${difference} points${basisPoints === null ? '' : ` (${basisPoints} bp)`} in ${index} on ${time}`;
}

export function noticeLines(notice: Notice): string[] {
  const { id, treatment, reason, actor, recordedAt, event, from, to, restatedDays, largest, booking } = notice;
  const { proposal, proposedBy, proposedAt, facts, indices, effects, position } = notice;
  return [
    `${treatment === 'restate' ? 'RESTATEMENT' : 'CORRECTION'} NOTICE  ${id}`,
    `Reason    ${oneLine(reason)}`,
    ...(proposal ? [`Proposed  ${proposedAt} by ${proposedBy}, as ${proposal}`] : []),
    `${proposal ? 'Approved' : 'Recorded'}  ${recordedAt} by ${actor}, at position ${event}`,
    `Period    ${from ? `${from} to ${to}, ${counted(restatedDays, 'day')} restated` : 'no closed day changes'}`,
    ...(booking ? [`Booked    ${booking.day}`] : []),
    ...(largest ? [`Largest   ${costOf(largest)}`] : []),
    '',
    ...(notice.rules === null ? [] : [`Rules ${notice.rules} were adopted.`]),
    ...woundLines(notice.wounds),
    ...factChangesLines(facts, true),
    ...lateFactLines(notice.lateFacts),
    ...(treatment === 'restate' ? effectLines(indices, effects, true) : booking ? bookingLines(booking) : []),
    '',
    `As known at position ${position}.`,
  ];
}
