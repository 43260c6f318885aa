import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'nest-commander';
import { DEMO, type IndexLedger, inventedFeed, Refusal, RULE_BOOK_INDICES, runDemo, ShiftedClock } from '#operations';
import { reportFailure } from '../failure';
import { type CommonFlags, type Flag, LedgerCommand, withLedger } from '../ledger-command';
import { LISTENING, type ListeningFlags, listeningOf, serve } from '../serving';
import { say, showProgress, warn } from '../terminal';
import { divisorStepLines } from '../views/divisor';
import { indexTable } from '../views/levels';
import { counted } from '../views/table';

type Flags = CommonFlags & ListeningFlags & { readonly serve?: boolean; readonly keys?: boolean };

/** $INDEX_LEDGER is left alone on purpose: it names the user's own ledger. */
function newLedgerFile(asked: string | undefined): string {
  if (asked !== undefined && existsSync(asked))
    throw new Refusal('conflict', `${asked} exists, and the demo writes only to a new ledger. Name another.`);
  let file = asked ?? 'demo.db';
  for (let number = 2; existsSync(file); number++) file = `demo-${number}.db`;
  return file;
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

async function tour(ledger: IndexLedger): Promise<string[]> {
  const { indices, position } = await ledger.status();
  const steps = (await ledger.divisor({ index: 'CAPW' })).rows;
  const shown = steps.filter(
    (step) =>
      ['special-dividend', 'rights', 'review'].includes(step.cause) &&
      step === steps.findLast(({ cause }) => cause === step.cause),
  );
  const corrections = (await ledger.corrections()).rows;
  const { date } = DEMO.wrongPrice;
  const suggestions = [
    [`divisor CAPW`, 'every divisor change, and why'],
    [`explain C4SD --at ${DEMO.lastDay} --depth 2`, 'a level down to its events'],
    [`level CAPW --at ${date} --published`, 'as first published, before the restatement'],
    [`corrections correction-1`, 'the restatement notice'],
    [`level CAPW --at ${DEMO.lastDay}T10:15:00`, 'a 15 s level, from trades'],
    [`verify`, 'recompute every published figure'],
    [`serve`, 'the web console'],
  ];
  // In a clone the command is not on the PATH.
  const alias =
    process.env['npm_lifecycle_event'] === 'demo'
      ? [`  alias index-ledger=${shellWord(shellWord(join(__dirname, '../main.js')))}`]
      : [];
  return [
    `An INVENTED market: no price, rate or level here is real. ${counted(position, 'event')} are in ${ledger.description}.`,
    '',
    ...indexTable(RULE_BOOK_INDICES.flatMap((name) => indices.filter(({ index }) => index === name))),
    '',
    'Why the divisor of CAPW changed',
    '',
    ...shown.flatMap(divisorStepLines),
    'Corrections',
    ...corrections.map(({ id, treatment, reason }) => `  ${id} (${treatment}): ${reason}`),
    '',
    'Try next',
    ...alias,
    `  export INDEX_LEDGER=${shellWord(ledger.description)}`,
    ...suggestions.map(([command = '', why]) => `  index-ledger ${command.padEnd(42)} # ${why}`),
  ];
}

@Command({ name: 'demo', description: 'run all ten indices on an invented market, in a new ledger' })
export class DemoCommand extends LedgerCommand<Flags> {
  protected readonly flags: Flag[] = [
    ['--ledger <address>', 'a new ledger to fill (default: ./demo.db, or the next free name)'],
    ['--serve', 'then serve it live under the standard controls, on an invented feed and an invented clock'],
    ['--keys', 'with --serve: print a key for an operator and one for an approver, to run the day in the console'],
    ...LISTENING,
  ];
  protected readonly examples = ['demo', 'demo --serve', 'demo --serve --keys'];

  protected execute(_: string[], flags: Flags): Promise<void> {
    if (flags.keys && !flags.serve) throw new Refusal('usage', '--keys goes with --serve.');
    const [address, listening] = [newLedgerFile(flags.ledger), listeningOf(flags)];
    const clock = flags.serve ? ShiftedClock.forDemo() : undefined;
    return withLedger(address, { clock }, async (ledger) => {
      const market = await runDemo(ledger, { onProgress: showProgress, controls: flags.serve });
      await say(await tour(ledger));
      if (clock === undefined) return;
      warn([`The clock is invented too: for this ledger it is the morning of ${DEMO.nextDay}. Stop with Ctrl-C.`]);
      for (const role of flags.keys ? ['operator', 'approver'] : [])
        await say([`The ${role}'s key: ${(await ledger.keys.create({ name: role, roles: [role] })).key}`]);
      const feed = inventedFeed(ledger, market, clock).subscribe({ error: reportFailure });
      await serve(
        ledger,
        { address, ...listening, live: true, clockShift: clock.shift },
        '`demo --serve --keys` makes two.',
      ).finally(() => feed.unsubscribe());
    });
  }
}
