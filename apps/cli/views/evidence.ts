import { businessTimeOf, type Fact, isObservation, observationOf } from '#events';
import type { ConsistencyCheck, EvidenceCheck } from '#operations';
import { counted, oneLine, shortened, table } from './table';

type Input = EvidenceCheck['inputs'][number];

const WIDEST = 80;

function trustOf({ keyWasGiven, keyFingerprint }: EvidenceCheck | ConsistencyCheck): string {
  return `${keyWasGiven ? 'the key given' : 'the key inside it (give --public-key to hold it to yours)'}: ${keyFingerprint}`;
}

function wordsOf(fact: Fact): string {
  if (isObservation(fact)) return `${observationOf(fact).name} ${observationOf(fact).value}`;
  const { type, id, ...fields } = fact;
  const said = Object.entries(fields).filter(
    ([, value]) => typeof value !== 'object' && value !== businessTimeOf(fact),
  );
  const words = [...said.map(([name, value]) => `${name} ${String(value)}`).join(', ')];
  return words.length > WIDEST ? `${words.slice(0, WIDEST).join('')}…` : words.join('');
}

export function evidenceLines(check: EvidenceCheck): string[] {
  const { index, time, level, publishedLevel, determinations, corrections, inputs, position, root } = check;
  const first =
    publishedLevel === undefined
      ? ''
      : publishedLevel === null
        ? ', restated: none was published at first'
        : `, restated from ${publishedLevel}`;
  const shown = inputs.filter(({ fact }) => fact.type !== 'InstrumentListed');
  const listings = inputs.length - shown.length;
  return [
    `Proved: ${index} was ${level} at ${time}${first}${check.basis === 'published' ? ', as first published' : ''}.`,
    `  Signed       with ${trustOf(check)}`,
    `  Root         ${root}, at position ${position}${check.matchesCheckpoint ? '; the checkpoint has the same' : ''}`,
    ...determinations.map(
      (each) =>
        `  Recorded     ${[each.level ?? 'no level', ...each.remarks].join(', ')}: ${each.type} at position ${each.position}, on ${each.recordedAt}${each.correction ? `, by ${each.correction}` : ''}`,
    ),
    ...corrections.map(
      ({ id, treatment, recordedAt, reason }) =>
        `  Correction   ${id} (${treatment}), on ${recordedAt}: ${oneLine(reason)}`,
    ),
    `  Recalculated ${shortened(check.explanation.value)} under rules ${check.rules}, from ${counted(inputs.length, 'input')} under that root`,
    '',
    ...table<Input>(
      {
        Position: (input) => input.position,
        Input: ({ fact }) => fact.type,
        Time: ({ fact }) => businessTimeOf(fact),
        Says: ({ fact }) => wordsOf(fact),
        Correction: ({ correction, isReplaced }) => correction && `${isReplaced ? 'undone' : 'made'} by ${correction}`,
      },
      shown,
    ),
    ...(listings > 0 ? [`And ${counted(listings, 'listing')}, which --format json gives too.`] : []),
    '',
    'Not proved:',
    ...check.notProved.map((limit) => `  ${limit}`),
  ];
}

export function consistencyLines(check: ConsistencyCheck): string[] {
  return [
    `Consistent: the ledger at position ${check.position} only adds to that at position ${check.earlierPosition}.`,
    `  Signed       with ${trustOf(check)}`,
    `  Roots        ${check.earlierRoot}, then ${check.root}`,
    '  Not proved   that the records under them are sound: that takes `verify --checkpoint` on the ledger',
  ];
}
