import { Command } from 'nest-commander';
import { EFFECT_COLUMNS, effectRows, type Upgraded } from '#operations';
import {
  addressOf,
  type Flag,
  LedgerCommand,
  show,
  withLedger,
  writeOptionsOf,
  WRITING,
  type WritingFlags,
} from '../ledger-command';
import { showProgress } from '../terminal';
import { correctedLines, woundLines } from '../views/corrections';
import { treatmentOf } from './correct.command';

interface Flags extends WritingFlags {
  readonly reason: string;
  readonly restate?: boolean;
  readonly forward?: boolean;
  readonly recordWounds?: boolean;
}

function lines(upgraded: Upgraded): string[] {
  const { id, rules, treatment, wounds, position } = upgraded;
  if (id === null) return [`Rules ${rules}, the newest, are in force already. The head is at position ${position}.`];
  return [
    `Rules ${rules} apply ${treatment === 'restate' ? 'to all of history' : 'from now on'}.`,
    ...(wounds.length > 0
      ? ['', 'What the first release stored wrongly, and --record-wounds puts on record', ...woundLines(wounds)]
      : []),
    ...correctedLines(upgraded),
  ];
}

@Command({ name: 'upgrade', description: 'verify the ledger, then adopt the newest rules of calculation' })
export class UpgradeCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--reason <text>', 'why; it is stored with the upgrade', 'required'],
    ['--restate', 'closed days are calculated again under the new rules'],
    ['--forward', 'closed days stand; the new rules serve from now on'],
    ['--dry-run', 'preview the effect on every index, and store nothing'],
    ['--record-wounds', 'put on record what the first release stored wrongly, so that the ledger verifies again'],
    ...WRITING,
  ];
  protected readonly examples = ['upgrade --restate --reason "Index committee, minute 12" --dry-run'];

  protected async execute(_: string[], flags: Flags): Promise<void> {
    const { reason, dryRun, recordWounds } = flags;
    const request = { reason, dryRun, recordWounds, treatment: treatmentOf(flags), ...writeOptionsOf(flags) };
    const upgraded = await withLedger(addressOf(flags), { access: dryRun ? 'read' : 'write' }, (ledger) =>
      ledger.upgrade({ ...request, onProgress: showProgress }),
    );
    await show(flags, upgraded, {
      columns: EFFECT_COLUMNS,
      rows: effectRows(upgraded.effects),
      text: () => lines(upgraded),
    });
  }
}
