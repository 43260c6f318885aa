import { chmodSync, readdirSync, readFileSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import Sqlite from 'better-sqlite3';
import { closes, FRI, listed, MON, SMALL } from '../support/facts';
import { smallMarket } from '../support/invented';
import { dispose, FakeClock, ledgerWith } from '../support/ledgers';
import { Desk } from '../support/processes';

async function deskWithLedger() {
  const desk = new Desk();
  await dispose(await ledgerWith(SMALL, FRI, desk.ledger));
  desk.write('monday.jsonl', closes(MON, { A: 11 }));
  return desk;
}

const inShell = (setUp: string) => ({ through: ['bash', '-c', setUp, 'bash'] });
/** Root may write anything, unless it gives that up. */
const UNPRIVILEGED = { through: process.getuid?.() === 0 ? ['setpriv', '--bounding-set=-all', '--inh-caps=-all'] : [] };

describe('a failing machine harms no event', () => {
  it('with a full disk', async () => {
    const desk = new Desk();
    const { reference, days, facts, lastDay } = smallMarket(3, 1_000);
    await dispose(await ledgerWith(reference, undefined, desk.ledger));
    const full = inShell('ulimit -f 300; exec "$@"');
    const command = `import ${desk.write(
      'prices.jsonl',
      days.flatMap(({ prices }) => prices),
    )}`;
    expect(await desk.refused(command, full)).toMatch('the disk may be full');
    expect((await desk.json('verify')).facts).toBe(reference.length);
    await desk.ok(command);
    await desk.ok(`close --through ${lastDay}`);
    expect(await desk.refused('export all.jsonl', full)).toMatch('size limit');
    expect(readdirSync(desk.folder).filter((name) => name.startsWith('all'))).toEqual([]);
    expect((await desk.json('verify')).facts).toBe(facts.length);
  });

  it('with a read-only file and folder, which can still be read and verified', async () => {
    const desk = await deskWithLedger();
    for (const name of readdirSync(desk.folder)) chmodSync(`${desk.folder}/${name}`, 0o444);
    chmodSync(desk.folder, 0o555);
    try {
      expect(await desk.refused('import monday.jsonl', UNPRIVILEGED)).toMatch(
        /ledger.db (is read-only|cannot be opened)/,
      );
      expect(await desk.ok(`level P --at ${FRI}`, UNPRIVILEGED)).toMatch('1000.00');
      expect(await desk.ok('verify', UNPRIVILEGED)).toMatch('Verified');
    } finally {
      chmodSync(desk.folder, 0o755);
    }
  });

  it('with a cache that is read-only and behind', async () => {
    const desk = await deskWithLedger();
    const stale = readFileSync(`${desk.ledger}.cache`);
    await desk.ok('import monday.jsonl');
    writeFileSync(`${desk.ledger}.cache`, stale);
    chmodSync(`${desk.ledger}.cache`, 0o444);
    expect(await desk.ok(`level P --at ${MON}`, UNPRIVILEGED)).toMatch('1050.00');
  });

  it.each([
    ['cut short', (file: string) => truncateSync(file, statSync(file).size - 4_096), 'is damaged or cut short'],
    ['cut to half its pages', (file: string) => truncateSync(file, 16_384), 'is damaged or cut short'],
    ['text', (file: string) => writeFileSync(file, 'Dear diary, '.repeat(99)), 'is not a ledger'],
    [
      "another program's",
      (file: string) => new Sqlite(file).exec('PRAGMA application_id = 7').close(),
      'is not a ledger',
    ],
    [
      'of a newer format',
      (file: string) => new Sqlite(file).exec('PRAGMA user_version = 2').close(),
      'has format version 2, and this release reads version 1',
    ],
  ])('with a file that is %s', async (_, damage, message) => {
    const desk = await deskWithLedger();
    damage(desk.ledger);
    const before = readFileSync(desk.ledger);
    expect(await Promise.all([desk.refused('status'), desk.refused('import monday.jsonl')])).toEqual(
      Array(2).fill(expect.stringContaining(message)),
    );
    expect(readFileSync(desk.ledger).equals(before)).toBe(true);
  });

  it('with a cache whose pages are damaged', async () => {
    const desk = await deskWithLedger();
    writeFileSync(`${desk.ledger}.cache`, readFileSync(`${desk.ledger}.cache`).fill(0x55, 8_192));
    await desk.ok('import monday.jsonl');
    expect(await desk.ok(`level P --at ${MON}`)).toMatch('1050.00');
  });

  it('with a host clock that steps back', async () => {
    const clock = new FakeClock('2025-06-02T12:00:00Z');
    const ledger = await ledgerWith(SMALL, undefined, undefined, { clock });
    clock.jumpTo('2025-06-01T12:00:00Z');
    await ledger.import({ facts: [listed('C')] });
    expect([(await ledger.head()).recordedAt, (await ledger.verify()).commits]).toEqual([
      '2025-06-02T12:00:00.001Z',
      2,
    ]);
  });

  it('with an output pipe that is closed', async () => {
    const desk = await deskWithLedger();
    await desk.ok('import monday.jsonl');
    const piped = await desk.run(
      'history P G --intraday --format csv',
      inShell('"$@" | head -n 1; exit "${PIPESTATUS[0]}"'),
    );
    expect(piped).toEqual({ status: 0, stdout: expect.stringMatching(/^time,index,level,status.*\n$/), stderr: '' });
    await desk.run(`close --through ${MON}`, inShell('"$@" 2>&1 | true'));
    expect((await desk.json('verify')).lastDay).toBe(MON);
  });
});
