import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '#operations';
import { MON, SMALL, trade } from '../support/facts';
import { smallMarket } from '../support/invented';
import { dispose, ledgerAt, ledgerWith } from '../support/ledgers';
import { Desk } from '../support/processes';

/** INDEX_LEDGER_KILLS=200 is the long run. They are shared between five victims. */
const KILLS_EACH = Math.ceil(Number(process.env.INDEX_LEDGER_KILLS ?? 15) / 5);
const TIME_LIMIT = 120_000 + KILLS_EACH * 60_000;
const { facts, lastDay } = smallMarket(7, 1_500);

async function stateOf(file: string) {
  const ledger = await ledgerAt(file);
  const { position, facts: stored, closedDays, corrections } = await ledger.verify();
  await dispose(ledger);
  return { position, stored, closedDays, corrections };
}

const VICTIMS: Record<string, (desk: Desk) => Promise<string>> = {
  async import(desk) {
    await dispose(await ledgerAt(desk.ledger));
    return `import ${desk.write('facts.jsonl', facts)}`;
  },
  async close(desk) {
    await dispose(await ledgerWith(facts, undefined, desk.ledger));
    return `close --through ${lastDay}`;
  },
  async correct(desk) {
    await dispose(await ledgerWith(facts, lastDay, desk.ledger));
    return 'correct price X02 2024-03-04 77 --restate --reason test';
  },
  async restore(desk) {
    await dispose(await ledgerWith(facts, lastDay, `${desk.ledger}.original`));
    await desk.ok('export all.jsonl --ledger ledger.db.original');
    await dispose(await ledgerAt(desk.ledger));
    return 'restore all.jsonl';
  },
};

describe('SIGKILL at a random moment', () => {
  it.each(Object.keys(VICTIMS))(
    'of %s leaves it whole or absent, and the same command then succeeds',
    async (name) => {
      const [desk, random] = [new Desk(), new Random(name.length)];
      const command = await VICTIMS[name](desk);
      const before = await stateOf(desk.ledger);
      copyFileSync(desk.ledger, `${desk.ledger}.before`);
      const reset = () => {
        for (const suffix of ['-wal', '-shm', '.cache', '.cache-wal', '.cache-shm'])
          rmSync(desk.ledger + suffix, { force: true });
        copyFileSync(`${desk.ledger}.before`, desk.ledger);
      };
      /** Starts it, and waits until it has opened the ledger: a kill before that would show nothing. */
      const begin = async () => {
        reset();
        const run = desk.start(command);
        while (!existsSync(`${desk.ledger}-wal`) && run.child.exitCode === null) await sleep(2);
        return { ...run, at: performance.now() };
      };
      const unharmed = await begin();
      await unharmed.ended;
      const duration = Math.round(performance.now() - unharmed.at);
      const after = await stateOf(desk.ledger);
      expect(after.position).toBeGreaterThan(before.position);

      for (let kill = 0; kill < KILLS_EACH; kill++) {
        const { child, ended } = await begin();
        // The commit comes late in a run, so late moments are drawn more often.
        await sleep(Math.max(random.between(0, duration), random.between(0, duration)));
        child.kill('SIGKILL');
        const wasAcknowledged = (await ended).stdout !== '';
        expect(wasAcknowledged ? [after] : [before, after]).toContainEqual(await stateOf(desk.ledger));
        await desk.ok(command);
        expect(await stateOf(desk.ledger)).toEqual(after);
      }
    },
    TIME_LIMIT,
  );

  it(
    'of a server under feed loses no acknowledged batch, and a retry doubles none',
    async () => {
      const [desk, random] = [new Desk(), new Random(9)];
      const ledger = await ledgerWith(SMALL, undefined, desk.ledger);
      const { key } = await ledger.keys.create({ name: 'feed', roles: ['feeder'] });
      await dispose(ledger);
      const BATCH = 200;
      const post = async (url: string, batch: number) => {
        const body = JSON.stringify(
          Array.from({ length: BATCH }, (_, place) =>
            trade('A', MON, `10:00:00.${String(batch * BATCH + place).padStart(9, '0')}`, 10),
          ),
        );
        const response = await fetch(`${url}/v1/facts`, {
          method: 'POST',
          body,
          headers: {
            authorization: `Bearer ${key}`,
            'content-type': 'application/json',
            'idempotency-key': `batch-${batch}`,
          },
        });
        expect(await response.json()).toMatchObject({ added: BATCH });
      };
      let acknowledged = 0;
      for (let kill = 0; kill < KILLS_EACH; kill++) {
        const server = await desk.serve();
        // The batch that the last kill cut off is sent again first.
        await post(server.url, acknowledged);
        acknowledged += 1;
        const killed = sleep(random.between(20, 400)).then(() => server.stop('SIGKILL'));
        try {
          for (; acknowledged < 100_000; acknowledged++) await post(server.url, acknowledged);
        } catch (error: any) {
          if (error.matcherResult) throw error;
        }
        await killed;
        expect([acknowledged, acknowledged + 1]).toContain(
          ((await stateOf(desk.ledger)).stored - SMALL.length) / BATCH,
        );
      }
    },
    TIME_LIMIT,
  );
});
