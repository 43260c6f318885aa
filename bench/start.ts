import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEMO } from '#operations';
import { prepareMarket } from './market';
import { CLI, cli, type Cost, heading, row, run, secondsOf, times, typical } from './measure';

const ROUNDS = 15;

/** Short commands as whole processes, against a process that does nothing. */
export async function benchStart(folder: string): Promise<void> {
  const [ledger, nothing] = [join(folder, 'ledger.db'), join(folder, 'nothing.js')];
  await prepareMarket(ledger, 0);
  writeFileSync(nothing, '');
  const empty = typical(ROUNDS, () => run(nothing));
  heading('Process', 'Time', 'Against an empty one');
  const line = (title: string, cost: Cost): void => row(title, secondsOf(cost), times(cost.seconds / empty.seconds));
  line('An empty Node.js process', empty);
  line(
    '`--version`',
    typical(ROUNDS, () => run(CLI, '--version')),
  );
  line(
    '`level` of a close',
    typical(ROUNDS, () => cli(ledger, 'level', 'CAPW', '--at', DEMO.lastDay)),
  );
}
