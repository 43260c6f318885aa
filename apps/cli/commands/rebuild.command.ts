import { Command } from 'nest-commander';
import { type CommonFlags, FORMAT, LEDGER, LedgerCommand, reading, show } from '../ledger-command';
import { counted } from '../views/table';

@Command({ name: 'rebuild', description: 'drop the caches and build them again from the events' })
export class RebuildCommand extends LedgerCommand<CommonFlags> {
  protected readonly flags = [FORMAT, LEDGER];
  protected readonly examples = ['rebuild'];

  protected async execute(_: string[], flags: CommonFlags): Promise<void> {
    const rebuilt = await reading(flags, (ledger) => ledger.rebuild());
    const { position, snapshots } = rebuilt;
    await show(flags, rebuilt, {
      columns: { snapshots: () => snapshots },
      rows: [rebuilt],
      text: () => [`Rebuilt the catalog through position ${position}, and ${counted(snapshots, 'snapshot')}.`],
    });
  }
}
