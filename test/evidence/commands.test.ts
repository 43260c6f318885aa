import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { closes, dividend, MON, SMALL, TUE } from '../support/facts';
import { dispose, ledgerWith } from '../support/ledgers';
import { Desk } from '../support/processes';

async function deskWithLedger() {
  const desk = new Desk();
  const special = dividend('B', TUE, '4', { nature: 'special' });
  const facts = [...SMALL, ...closes(MON, { A: 11, B: 20 }), special, ...closes(TUE, { A: 11, B: 16 })];
  await dispose(await ledgerWith(facts, TUE, desk.ledger));
  return desk;
}

describe('on the command line', () => {
  it('evidence and a consistency proof are checked once the ledger is gone', async () => {
    const desk = await deskWithLedger();
    expect(await desk.refused(`prove Q --at ${MON} p.json --key k`)).toMatch('no index');
    expect(existsSync(join(desk.folder, 'k'))).toBe(false);
    await desk.ok('checkpoint before --key k');
    await desk.ok(`correct price A ${MON} 10 --restate --reason Typo`);
    await desk.ok('checkpoint after --key k');
    await desk.ok(`prove P --at ${MON} p.json --key k`);
    await desk.ok('consistency after before c.json');
    expect(await desk.refused(`prove P --at ${MON} p.json --key k`)).toMatch('exists already');
    rmSync(desk.ledger);

    expect(await desk.ok('verify --evidence p.json --public-key k.pub --checkpoint after')).toMatch(
      /^Proved: P was 1000.00 at 2025-03-10, restated from 1050.00[^]*checkpoint has the same[^]*Typo[^]*Not proved/,
    );
    expect(await desk.ok('verify --consistency c.json --public-key k.pub')).toMatch('Consistent');
    const input = readFileSync(join(desk.folder, 'p.json'), 'utf8').replace('"20"', '"21"');
    expect(await desk.refused('verify --evidence -', { input })).toMatch('signature does not hold');
    expect(await desk.refused('verify --evidence k.pub')).toMatch('k.pub is not an evidence file');
    expect((await desk.run('verify --evidence p.json --export x')).status).toBe(2);
    expect(existsSync(desk.ledger)).toBe(false);
  });

  it('verify --record keeps its result, and goes with no other kind of check', async () => {
    const desk = await deskWithLedger();
    expect((await desk.run('verify --record --known-at 3')).status).toBe(2);
    await desk.ok('verify --record --actor auditor');
    expect((await desk.json('events --type VerificationRecorded')).rows).toMatchObject([{ actor: 'auditor' }]);
  });

  it("reconcile reads the ledger's own CSV, and exits with 1 on a difference", async () => {
    const desk = await deskWithLedger();
    desk.write('own.csv', await desk.ok('history P G --format csv'));
    expect(await desk.json('reconcile G own.csv')).toMatchObject({ verdict: 'agrees', compared: 3 });
    desk.write('weights.csv', await desk.ok(`weights P --at ${TUE} --format csv`));
    expect(await desk.json(`reconcile P weights.csv --as weights --date ${TUE}`)).toMatchObject({
      verdict: 'agrees',
      compared: 2,
    });

    // Without the special dividend the divisor stays 2, and Tuesday is (1100 + 800) ÷ 2.
    const { status, stdout, stderr } = await desk.run('reconcile P - --format csv', {
      input: `Date,Close\n${MON},1050.00\n${TUE},950.00\n`,
    });
    expect([status, stderr]).toEqual([1, expect.stringMatching('1 of 2 levels differs')]);
    expect(stdout.split('\n').slice(0, 3)).toEqual([
      'time,index,level,theirs,difference,basisPoints,status,flags,gapChange,finding,position',
      expect.stringMatching(/^2025-03-10,P,1050.00,1050.00,0.00,0.00,agrees,,,,/),
      expect.stringMatching(
        /^2025-03-11,P,1050.00,950.00,100.00,1052.63,differs,,100.00,"It equals this: Special dividend/,
      ),
    ]);
  });
});
