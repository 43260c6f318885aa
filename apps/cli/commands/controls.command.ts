import { Command } from 'nest-commander';
import { quoted } from '#events';
import {
  type ControlsChange,
  type ControlsHistory,
  type ControlsRequest,
  fields,
  Refusal,
  STANDARD_CONTROLS,
} from '#operations';
import {
  type Flag,
  KNOWN_AT,
  LedgerCommand,
  reading,
  type ReadingFlags,
  show,
  writeOptionsOf,
  WRITING,
  type WritingFlags,
  writing,
} from '../ledger-command';
import { controlsLine } from '../views/controls';
import { table } from '../views/table';

interface Flags extends WritingFlags, ReadingFlags {
  readonly maxMovePercent?: string;
  readonly staleAfterSeconds?: string;
  readonly waitForCloses?: boolean;
  readonly fourEyes?: boolean;
  readonly reason?: string;
}

const COLUMNS = fields<ControlsChange>(
  'id',
  'recordedAt',
  'actor',
  'maxMovePercent',
  'staleAfterSeconds',
  'waitForCloses',
  'fourEyes',
  'reason',
);

function requestOf(action: string | undefined, flags: Flags): ControlsRequest | undefined {
  const { maxMovePercent, staleAfterSeconds, waitForCloses, fourEyes, reason } = flags;
  const given = Object.entries({ maxMovePercent, staleAfterSeconds, waitForCloses, fourEyes }).filter(
    ([, value]) => value !== undefined,
  );
  const refuse = (message: string): never => {
    throw new Refusal('usage', message);
  };
  if (action === undefined)
    return given.length > 0 || reason !== undefined
      ? refuse('To change the controls, say standard, set or off.')
      : undefined;
  if (flags.knownAt !== undefined) refuse('--known-at is for reading: the controls are set from now on.');
  if (action === 'standard')
    return { ...STANDARD_CONTROLS, ...Object.fromEntries(given), reason: reason ?? 'The standard controls' };
  if (action !== 'set' && action !== 'off') refuse(`${quoted(action)} is none of standard, set and off.`);
  if (action === 'set' && given.length === 0) refuse('Name the controls to set. Those left out are switched off.');
  if (action === 'off' && given.length > 0)
    refuse('`controls off` switches all of them off. To keep some, use `controls set`.');
  return { ...Object.fromEntries(given), reason: reason ?? refuse('Say why, with --reason.') };
}

function lines({ controls, history }: ControlsHistory): string[] {
  return [
    ...table<ControlsChange>(
      {
        position: (row) => row.position,
        recorded: (row) => row.recordedAt,
        by: (row) => row.actor,
        'largest move': (row) => (row.maxMovePercent === null ? 'off' : `${row.maxMovePercent}%`),
        'quiet after': (row) => (row.staleAfterSeconds === null ? 'off' : `${row.staleAfterSeconds} s`),
        'wait for closes': (row) => (row.waitForCloses ? 'on' : 'off'),
        'four eyes': (row) => (row.fourEyes ? 'on' : 'off'),
        reason: (row) => row.reason,
      },
      history,
    ),
    controlsLine(controls),
  ];
}

@Command({
  name: 'controls',
  arguments: '[action]',
  description: 'show the controls and their history, or replace them',
  argsDescription: { action: 'standard for the recommended ones, set for those that the flags name, or off' },
})
export class ControlsCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--max-move-percent <percent>', 'a price further than this from the previous close is suspect (standard: 25)'],
    ['--stale-after-seconds <seconds>', 'a feed that is silent for this long is quiet (standard: 300)'],
    ['--wait-for-closes', 'the automatic close waits for the official closes'],
    ['--four-eyes', 'decisions over HTTP need a second person'],
    ['--reason <text>', 'why they change'],
    KNOWN_AT,
    ...WRITING,
  ];
  protected readonly examples = [
    'controls',
    'controls standard',
    'controls set --max-move-percent 15 --wait-for-closes --reason "One operator, end-of-day files"',
  ];

  protected async execute([action]: string[], flags: Flags): Promise<void> {
    const request = requestOf(action, flags);
    const answer = request
      ? await writing(flags, async (ledger) => {
          const { position } = await ledger.setControls({ ...request, ...writeOptionsOf(flags) });
          return ledger.controls({ knownAt: position });
        })
      : await reading(flags, (ledger) => ledger.controls(flags));
    await show(flags, answer, { columns: COLUMNS, rows: answer.history, text: () => lines(answer) });
  }
}
