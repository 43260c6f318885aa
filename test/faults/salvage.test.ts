import { copyFileSync, existsSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import Sqlite from 'better-sqlite3';
import fc from 'fast-check';
import { salvage } from '#operations';
import { exported, manyTrades } from '../eventstoredb/support';
import { FRI, listed, SMALL } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { dispose, ledgerAt, ledgerWith } from '../support/ledgers';
import { Desk } from '../support/processes';
import { SEEDS } from '../support/seeds';

const PAGE = 16_384;

async function salvaged(file: string) {
  let text = '';
  return { ...(await salvage(file, async (lines) => void (text = [...lines].join('')))), text };
}

/** Commits of many small rows, and of packs that overflow their pages. The ledger is left open, with its log. */
async function openWithHistory(file: string) {
  const ledger = await ledgerWith(SMALL, undefined, file);
  const commits = [(await ledger.head()).position];
  for (let commit = 0; commit < 12; commit++) {
    const facts =
      commit % 2 === 0
        ? Array.from({ length: 40 }, (_, place) => listed(`C${commit}-${place}`))
        : manyTrades(300 * commit, `10:00:${10 + commit}`);
    commits.push((await ledger.import({ facts })).position);
  }
  const exports = new Map<number, string>();
  for (const position of commits) exports.set(position, await exported(ledger, position));
  return { ledger, commits, exports };
}

/** By SQLite's own account of the whole file: the first position that each page holds a part of. */
function firstPositionsByPage(file: string) {
  const database = new Sqlite(file);
  const positions = database.prepare<[], number>('SELECT position FROM records ORDER BY 1').pluck().all();
  const sql = "SELECT path, pageno, pagetype, ncell FROM dbstat WHERE name = 'records' ORDER BY path";
  const first = new Map<number, number>();
  let [before, onLeaf] = [0, 0];
  for (const { path, pageno, pagetype, ncell } of database.prepare<[], any>(sql).all()) {
    if (pagetype === 'leaf') [before, onLeaf] = [before + onLeaf, ncell];
    const cell = pagetype === 'overflow' ? parseInt(/(\w+)\+/.exec(path)![1], 16) : 0;
    if (pagetype !== 'internal') first.set(pageno, positions[before + cell]);
  }
  database.close();
  return first;
}

describe('salvage from a SQLite file', () => {
  it.each(SEEDS)(
    'keeps every commit before the damage, and nothing false, wherever it is cut or damaged (seed %i)',
    async (seed) => {
      const [original, file] = ['original.db', 'ledger.db'].map((name) => join(scratchFolder(), name));
      const { ledger, commits, exports } = await openWithHistory(original);
      await dispose(ledger);
      const [whole, firstPositions] = [readFileSync(original), firstPositionsByPage(original)];
      const harm = fc.record({
        kind: fc.constantFrom('cut', 'zeros', 'noise', 'bit'),
        page: fc.noBias(fc.nat(whole.length / PAGE - 1)),
        // Often in the page's header, and in its pointers to rows.
        offset: fc.oneof(fc.nat(20), fc.noBias(fc.nat(PAGE - 1))),
        noise: fc.uint8Array({ minLength: 1, maxLength: 30 }),
        length: fc.noBias(fc.integer({ min: 1, max: PAGE })),
      });
      const reached = new Set<number>();
      await fc.assert(
        fc.asyncProperty(fc.array(harm, { minLength: 1, maxLength: 3 }), async (harms) => {
          const bytes = Buffer.from(whole);
          let [size, firstHarmed] = [whole.length, Infinity];
          for (const { kind, page, offset, noise, length } of harms) {
            const start = page * PAGE + offset;
            const end = Math.min(whole.length, { cut: Infinity, bit: start + 1 }[kind as string] ?? start + length);
            if (kind === 'cut') size = Math.min(size, start);
            else if (kind === 'bit') bytes[start] ^= 1 << (length % 8);
            else bytes.fill(kind === 'zeros' ? 0 : noise, start, end);
            for (let each = page; each * PAGE < end; each++)
              firstHarmed = Math.min(firstHarmed, firstPositions.get(each + 1) ?? Infinity);
          }
          writeFileSync(file, bytes.subarray(0, size));
          const { position, text } = await salvaged(file).catch((error) => {
            expect(error.message).toMatch('nothing was written');
            return { position: 0, text: undefined };
          });
          expect(position).toBeGreaterThanOrEqual(commits.findLast((end) => end < firstHarmed) ?? 0);
          expect(text === exports.get(position)).toBe(true);
          expect(readFileSync(file).equals(bytes.subarray(0, size))).toBe(true);
          reached.add(position);
        }),
        { seed, numRuns: 80 },
      );
      expect(reached.size).toBeGreaterThan(6);
    },
  );

  it('reads the commits in a log, however that is cut, as far as SQLite does', async () => {
    const [original, file] = ['original.db', 'ledger.db'].map((name) => join(scratchFolder(), name));
    const { commits, exports } = await openWithHistory(original);
    const log = readFileSync(`${original}-wal`);
    await fc.assert(
      fc.asyncProperty(fc.noBias(fc.integer({ min: 8 * PAGE, max: log.length })), async (size) => {
        copyFileSync(original, file);
        writeFileSync(`${file}-wal`, log.subarray(0, size));
        const { text } = await salvaged(file);
        const database = new Sqlite(file);
        const end = database.prepare<[], number>('SELECT max(position + count - 1) FROM records').pluck().get()!;
        database.close();
        expect(text === exports.get(end)).toBe(true);
      }),
      { seed: 17, numRuns: 15, examples: [[log.length]] },
    );
    // All of this ledger is still in its log.
    rmSync(file);
    writeFileSync(`${file}-wal`, log);
    expect((await salvaged(file)).position).toBe(commits.at(-1));
  });

  it('names a record that was edited, and the sound ones that it cuts off', async () => {
    const file = join(scratchFolder(), 'ledger.db');
    const { ledger, commits } = await openWithHistory(file);
    await expect(salvaged(file)).rejects.toThrow('is open in this process');
    await dispose(ledger);
    const edited = commits[2] + 5;
    new Sqlite(file)
      .exec(`DROP TRIGGER no_update; UPDATE records SET actor = 'nobody' WHERE position = ${edited}`)
      .close();
    await expect((await ledgerAt(file)).verify()).rejects.toThrow('--salvage');
    copyFileSync(file, `${file}.copy`);
    const cutOff = 'cut off by what is missing, from the history or from the end of a commit.';
    expect(await salvaged(`${file}.copy`)).toMatchObject({
      position: commits[2],
      missing: [{ from: edited, to: edited }],
      passedOver: [
        `Positions ${commits[2] + 1} to ${edited - 1} in ${file}.copy: ${cutOff}`,
        `Position ${edited} in ${file}.copy: damaged, or not part of this chain.`,
        `Positions ${edited + 1} to ${commits.at(-1)} in ${file}.copy: ${cutOff}`,
      ],
    });
  });

  it('takes a user from the refusal to a new ledger, and overwrites nothing', async () => {
    const desk = new Desk();
    const ledger = await ledgerWith(SMALL, FRI, desk.ledger);
    const kept = await ledger.head();
    const { position } = await ledger.import({ facts: manyTrades(4_000) });
    await dispose(ledger);
    truncateSync(desk.ledger, statSync(desk.ledger).size - PAGE);
    expect(await desk.refused('export all.jsonl.gz')).toMatch('`index-ledger export FILE --salvage`');

    const report = await desk.ok('export all.jsonl.gz --salvage');
    expect(report).toContain(`Positions taken:\n  1 to ${kept.position} from ./ledger.db\n`);
    expect(report).toMatch(RegExp(`could not be found:\n  \\d+ to ${position}\n`));
    expect(gunzipSync(readFileSync(join(desk.folder, 'all.jsonl.gz'))).toString()).toContain(kept.hash);
    expect(await desk.refused('export all.jsonl.gz --salvage')).toMatch('never overwrites');
    expect(await desk.json('restore all.jsonl.gz --ledger new.db')).toMatchObject({ hash: kept.hash });

    expect(await desk.refused(`export none.jsonl --salvage --ledger ${desk.write('diary.txt', 'Dear diary')}`)).toMatch(
      /nothing was written[^]*does not begin as a ledger does/,
    );
    expect(existsSync(join(desk.folder, 'none.jsonl'))).toBe(false);
  });
});
