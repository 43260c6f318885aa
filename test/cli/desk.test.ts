import { closes, dividend, FRI, listed, MON, NET, SMALL, TAX, TUE, WED } from '../support/facts';
import { Desk } from '../support/processes';

describe('running a desk from the command line', () => {
  it('goes from the controls, through a suspect close and a deferral, to a ledger that verifies', async () => {
    const desk = new Desk();
    const feed = (...facts: object[]) => desk.ok(['import', desk.write('facts.jsonl', facts)]);
    await feed(...SMALL, NET, dividend('A', MON, '1'), ...closes(MON, { A: 4 }));
    expect(await desk.ok('controls')).toMatch(/No controls are in force/);
    expect(await desk.ok('controls standard')).toMatch(/a move above 25% is suspect/);
    expect(await desk.refused(`close --through ${MON}`)).toMatch(/tax rate for FR[^]*accept A --date 2025-03-10/);
    await desk.ok(`accept A --date ${MON} --reason Real`);

    const status = await desk.ok('status');
    expect(status).toMatch(/still lacks:\n.*tax rate for FR.*\n +index-ledger import FILE --as taxes/);
    expect(status).toMatch(/It would carry:\n +The price of 2025-03-07 for B\./);
    expect(await desk.ok(`close --through ${MON} --defer N --defer G --reason Late`)).toMatch(/Deferred: G, N\./);

    await feed(TAX, ...closes(TUE, { A: 4, B: 20 }), ...closes(WED, { A: 4 }));
    expect(await desk.ok('status')).toMatch(/N is deferred from 2025-03-10: Late[^]*has what it needs/);
    expect(await desk.ok(`close --through ${TUE}`)).toMatch(/N +737\.50[^]*Caught up G, N\./);
    expect(await desk.ok('status')).not.toMatch(/has what it needs/);
    await desk.ok('verify');
  }, 300_000);

  it('takes CAPW over from its divisor and a table of its shares', async () => {
    const desk = new Desk();
    await desk.ok(['import', desk.write('facts.jsonl', [listed('A'), listed('B'), ...closes(FRI, { A: 10, B: 20 })])]);
    const shares = desk.write('capw.csv', 'Instrument,Shares\nA,70\nB,90\n');
    await desk.ok(`define CAPW C4CD --base-date ${FRI} --base-divisor 4 --shares ${shares} --base-value C4CD=-1.5`);
    const levels = [await desk.json(`level CAPW --at ${FRI}`), await desk.json(`level C4CD --at ${FRI}`)];
    expect(levels.map(({ level }) => level)).toEqual(['625.00', '-1.50']);
  }, 300_000);
});
