import type { Salvaged } from '#operations';
import { counted, oneLine } from './table';

const range = ({ from, to }: Salvaged['missing'][number]): string => (from === to ? `${from}` : `${from} to ${to}`);

const section = (title: string, lines: readonly string[]): string[] =>
  lines.length === 0 ? [] : [title, ...lines.map((line) => `  ${oneLine(line)}`)];

/** All that a salvage has to say of what is not in its export. */
export function lossLines({ passedOver, missing, otherHistories }: Salvaged): string[] {
  return [
    ...section('Passed over:', passedOver),
    ...section('Positions that could not be found:', missing.map(range)),
    ...section(
      'Other histories, which --head HASH exports:',
      otherHistories.map((other) => `${other.hash} has other events at ${range(other)}, in ${other.source}`),
    ),
    ...(missing.length > 0
      ? []
      : ['Nothing here shows a later position. Compare this head with a checkpoint, or with another machine.']),
  ];
}

export function salvageLines(salvaged: Salvaged, destination: string): string[] {
  const { position, hash, taken } = salvaged;
  return [
    `Salvaged ${counted(position, 'event')} to ${destination}. The head's hash is ${hash}`,
    ...section(
      'Positions taken:',
      taken.map((stretch) => `${range(stretch)} from ${stretch.source}`),
    ),
    ...lossLines(salvaged),
    '`index-ledger restore` verifies the export, and makes a new ledger of it.',
  ];
}
