import { Command } from 'nest-commander';
import { Refusal } from '#operations';
import {
  addressOf,
  type CommonFlags,
  type Flag,
  LEDGER,
  LedgerCommand,
  wholeNumber,
  withLedger,
} from '../ledger-command';
import { SAFEGUARDS, type SafeguardFlags, safeguardsOf } from '../safeguards';
import { LISTENING, type ListeningFlags, listeningOf, serve } from '../serving';

interface Flags extends CommonFlags, ListeningFlags, SafeguardFlags {
  readonly live?: boolean;
  readonly closeDelay?: string;
  readonly rateLimit?: string;
}

@Command({ name: 'serve', description: 'serve the HTTP API and the web console' })
export class ServeCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ...LISTENING,
    ['--live', 'publish a mark every 15 s, and close each day once it is over'],
    ['--close-delay <seconds>', 'with --live: wait this long for closing prices before closing a day (default: 0)'],
    ['--rate-limit <count>', 'requests a second for each key (default: 500)'],
    ...SAFEGUARDS,
    LEDGER,
  ];
  protected readonly examples = [
    'serve',
    'serve --host 0.0.0.0 --live --close-delay 600',
    'serve --live --verify-after-close --signing-key signing.key --checkpoints checkpoints',
  ];

  protected execute(_: string[], flags: Flags): Promise<void> {
    const address = addressOf(flags);
    const settings = {
      address,
      ...listeningOf(flags),
      ...safeguardsOf(flags),
      live: flags.live,
      closeDelaySeconds: wholeNumber(flags.closeDelay, '--close-delay'),
      rateLimit: wholeNumber(flags.rateLimit, '--rate-limit'),
    };
    if (settings.rateLimit === 0) throw new Refusal('usage', '--rate-limit takes 1 or more.');
    return withLedger(address, { access: 'write' }, (ledger) => serve(ledger, settings));
  }
}
