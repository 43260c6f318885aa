import { existsSync, mkdirSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { Refusal } from '#events';
import type { IndexLedger, LedgerWarning } from '#operations';
import { Catalog, Fold } from '#projections';
import { SqliteStore } from '../../libs/ledger/sqlite/sqlite-store';
import { eventually, serving } from '../server/client';
import { closes, FRI, listed, MON, SMALL, split, trade, TUE, WED } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { ledgerAt, ledgerWith, levelOf, refusalOf } from '../support/ledgers';

afterEach(() => jest.restoreAllMocks());

const newFile = () => join(scratchFolder(), 'ledger.db');
const doctor = (file: string, sql: string) => new Sqlite(`${file}.cache`).exec(sql).close();

function warningsOf(ledger: IndexLedger) {
  const warnings: LedgerWarning[] = [];
  ledger.warnings$.subscribe((warning) => warnings.push(warning));
  return warnings;
}

describe('a cache that fails after a commit', () => {
  it.each([new Refusal('storage', 'One read failed.'), new TypeError('One read failed.')])(
    'fails no write, is warned of, and leaves nothing half applied: %s',
    async (error) => {
      const ledger = await ledgerWith(SMALL, FRI, newFile());
      const warnings = warningsOf(ledger);
      const { advanceTo } = Fold.prototype;
      const advances = jest.spyOn(Fold.prototype, 'advanceTo').mockImplementationOnce(function (this: Fold, position) {
        advanceTo.call(this, position);
        throw error;
      });
      expect(await ledger.import({ facts: [split('A', MON), ...closes(MON, { A: 5, B: 20 })] })).toMatchObject({
        added: 3,
      });
      expect(warnings).toEqual([{ kind: 'cache', message: expect.stringMatching(/is stored.*One read failed/) }]);
      // 200 shares at 5 and 50 at 20, over a divisor of 2.
      expect((await ledger.close({ through: MON })).levels[0].level).toBe('1000.00');
      expect(advances.mock.contexts.filter((fold) => fold === advances.mock.contexts[0])).toHaveLength(1);
      await ledger.verify();
    },
  );

  it('is a process warning if nobody listens, and does not say that nothing was stored', async () => {
    const ledger = await ledgerWith(SMALL, FRI, newFile());
    const emitted = jest.spyOn(process, 'emitWarning').mockImplementation();
    jest.spyOn(Catalog.prototype, 'write').mockImplementationOnce(() => {
      throw Object.assign(new Error('full'), { code: 'SQLITE_FULL' });
    });
    await ledger.import({ facts: closes(MON, { A: 11 }) });
    expect(emitted.mock.calls).toEqual([[expect.stringMatching(/is stored.*may be full or failing\. Free some/)]]);
    expect(await levelOf(ledger, 'P', MON)).toBe('1050.00');
  });
});

describe('a ledger that is being followed', () => {
  it('outlives errors in the watch, warns of them, and follows on', async () => {
    const file = newFile();
    const [writer, follower] = [await ledgerWith(SMALL, FRI, file), await ledgerAt(file)];
    const [warnings, positions] = [warningsOf(follower), [] as number[]];
    const following = follower.positions$.subscribe((position) => positions.push(position));
    const failing = jest.spyOn(SqliteStore.prototype as any, 'headNow').mockImplementation(() => {
      throw Object.assign(new Error('disk I/O error'), { code: 'SQLITE_IOERR_READ' });
    });
    await eventually(() => warnings.length, Boolean);
    failing.mockRestore();
    const { position } = await writer.import({ facts: [listed('C')] });
    await eventually(
      () => positions.at(-1),
      (last) => last === position,
    );
    following.unsubscribe();
    expect(warnings).toEqual([{ kind: 'cache', message: expect.stringContaining('full or failing') }]);
  });

  it('refuses to write to a file that has been moved away under it', async () => {
    const file = newFile();
    const ledger = await ledgerWith(SMALL, FRI, file);
    renameSync(file, `${file}.moved`);
    expect(await refusalOf(ledger.import({ facts: [listed('C')] }))).toMatch('moved, deleted or replaced');
  });
});

describe('a rebuilt cache', () => {
  const WRONG = "UPDATE daily SET value = '99' WHERE value = '11'";

  it.each([
    ['rebuilt', async (file: string) => (await ledgerAt(file)).rebuild()],
    ['deleted, and its log left behind', (file: string) => rmSync(`${file}.cache`)],
  ])('reaches a ledger that is open, by its next request, when it is %s', async (_, mend) => {
    const file = newFile();
    await ledgerWith([...SMALL, ...closes(MON, { A: 11 })], FRI, file);
    doctor(file, WRONG);
    const open = await ledgerAt(file);
    expect(await levelOf(open, 'P', MON)).toBe('5450.00');
    await mend(file);
    expect(await levelOf(open, 'P', MON)).toBe('1050.00');
    await open.verify();
  });

  it('is opened though a killed process left its lock behind', async () => {
    const file = newFile();
    mkdirSync(`${file}.cache.lock`);
    utimesSync(`${file}.cache.lock`, 0, 0);
    expect(await levelOf(await ledgerWith(SMALL, FRI, file), 'P', FRI)).toBe('1000.00');
    expect(existsSync(`${file}.cache.lock`)).toBe(false);
  });

  describe('in a running server', () => {
    const FACTS = [...SMALL, ...closes(MON, { A: 10 }), ...closes(TUE, { A: 11 }), trade('B', WED, '09:00:00', 20)];

    async function doctored() {
      const server = await serving({ feed: ['feeder'] }, '', FACTS, MON);
      const call = async (route: string, body?: unknown) => server.call(route, { key: 'feed', body });
      const verified = async () => {
        await call('POST /v1/verifications');
        return (
          await eventually(
            () => call('GET /v1/verifications/latest'),
            ({ body }) => body.state !== 'running',
          )
        ).body;
      };
      // The first is answered by the server's own thread, and the second by another.
      const levels = async () => [
        (await call(`GET /v1/indices/P/level?at=${TUE}`)).body.level,
        (await call(`GET /v1/history?indices=P&from=${WED}&to=${WED}&intraday=true&limit=1`)).body.rows[0].level,
      ];
      doctor(server.desk.ledger, WRONG);
      expect(await levels()).toEqual(['5450.00', '5450.00']);
      return { server, call, verified, levels };
    }

    it('mends the levels of every thread, after a verification that failed aloud', async () => {
      const { server, verified, levels } = await doctored();
      expect(await verified()).toMatchObject({
        state: 'failed',
        failure: { message: expect.stringContaining('cache') },
      });
      expect((await server.call('GET /metrics')).text).toMatch(/^index_ledger_verification_failed 1$/m);
      await server.desk.ok('rebuild');
      expect(await levels()).toEqual(['1050.00', '1050.00']);
      expect(await verified()).toMatchObject({ state: 'passed' });
      expect((await server.call('GET /metrics')).text).toMatch(/^index_ledger_verification_failed 0$/m);
      expect((await server.stop()).stderr).toMatch('a verification failed');
    });

    it('serves nothing from memory that a verification has not checked', async () => {
      const { server, verified, levels } = await doctored();
      doctor(server.desk.ledger, "UPDATE daily SET value = '11' WHERE value = '99'");
      expect(await verified()).toMatchObject({ state: 'passed' });
      expect(await levels()).toEqual(['1050.00', '1050.00']);
      await server.stop();
    });

    it('fails no request of a feed that goes on meanwhile', async () => {
      const { server, call, verified } = await doctored();
      let [isRebuilding, sent] = [true, 0];
      const feed = async () => {
        while (isRebuilding) {
          const facts = [trade('A', WED, `10:00:00.${String(++sent).padStart(6, '0')}`, 12)];
          expect(await call('POST /v1/facts', facts)).toMatchObject({ status: 200, body: { added: 1 } });
        }
      };
      const rebuild = async () => {
        for (let round = 0; round < 3; round++) await server.desk.ok('rebuild');
        isRebuilding = false;
      };
      await Promise.all([rebuild(), feed(), feed()]);
      expect(await verified()).toMatchObject({ state: 'passed', result: { facts: FACTS.length + sent } });
      await server.stop();
    });
  });
});
