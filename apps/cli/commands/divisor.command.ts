import { Command } from 'nest-commander';
import { DIVISOR_COLUMNS, type IndexPeriod } from '#operations';
import { knownAtLine, LedgerCommand, PERIOD, READING, reading, type ReadingFlags, show } from '../ledger-command';
import { divisorStepLines } from '../views/divisor';

type Flags = ReadingFlags & Omit<IndexPeriod, 'index'>;

@Command({ name: 'divisor', arguments: '<index>', description: 'each step that changed the divisor, and why' })
export class DivisorCommand extends LedgerCommand<Flags> {
  protected readonly flags = [...PERIOD, ...READING];
  protected readonly examples = ['divisor CAPW --from 2024-05-01'];

  protected async execute([index = '']: string[], flags: Flags): Promise<void> {
    const log = await reading(flags, (ledger) => ledger.divisor({ ...flags, index }));
    const { rows } = log;
    const text = (): string[] => [
      ...(rows.length > 0 ? rows.flatMap(divisorStepLines) : ['The divisor did not change in this period.']),
      knownAtLine(log, flags),
    ];
    await show(flags, log, { columns: DIVISOR_COLUMNS, rows, text });
  }
}
