import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { closes, FRI, instant, MON, SMALL, trade, TUE } from '../support/facts';
import { Desk } from '../support/processes';

const PERIOD = `--from ${FRI} --to ${TUE}`;

describe('the report and attribute commands', () => {
  const desk = new Desk();
  const read = (name: string) => readFileSync(join(desk.folder, name), 'utf8');

  beforeAll(async () => {
    const facts = [
      ...SMALL,
      ...closes(MON, { A: 11, B: 20 }),
      ...closes(TUE, { A: 11 }),
      trade('A', MON, '07:30:00', 12),
    ];
    await desk.run(`import ${desk.write('facts.jsonl', facts)}`);
    await desk.run(`close --through ${TUE}`);
  });

  it('writes the same bytes in any zone and locale, and from a restored copy', async () => {
    await desk.run(`report here.html ${PERIOD} --csv`, { env: { TZ: 'Pacific/Kiritimati', LC_ALL: 'tr_TR.UTF-8' } });
    await desk.run('export all.jsonl');
    await desk.run('restore all.jsonl --ledger copy.db');
    await desk.run(`report there.html ${PERIOD} --csv --ledger copy.db`, {
      env: { TZ: 'America/Adak', LC_ALL: 'ar_EG.UTF-8' },
    });
    const files = readdirSync(desk.folder).filter((name) => name.startsWith('here'));
    expect(files).toContain('here-judgements.csv');
    for (const name of files) expect(read(`t${name}`)).toBe(read(name));
    expect(read('here.html')).toContain('2025-03-10 07:30:00');
    expect(parse(read('here-disregarded.csv'), { bom: true, columns: true })).toMatchObject([
      { time: instant(MON, '07:30:00') },
    ]);
  });

  it('replaces an earlier report, and no other file', async () => {
    expect((await desk.run(`report here.html ${PERIOD} --csv`)).status).toBe(0);
    desk.write('mine-levels.csv', 'My own figures\n');
    for (const words of ['ledger.db', 'mine.html --csv'])
      expect(await desk.run(`report ${words} ${PERIOD}`)).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('left alone'),
      });
    expect(readdirSync(desk.folder).filter((name) => name.startsWith('mine'))).toEqual(['mine-levels.csv']);
  });

  it('gives the points as CSV, by constituent or by term', async () => {
    const rows = async (more: string) =>
      parse((await desk.run(`attribute G ${PERIOD} --format csv${more}`)).stdout, { columns: true });
    expect(await rows('')).toMatchObject([
      { instrument: 'A', points: '50.0000' },
      { instrument: 'B', points: '0.0000' },
    ]);
    expect(await rows(' --terms')).toMatchObject([{ term: 'underlying', of: 'P', points: '50.0000' }]);
  });
});
