import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Desk, ROOT } from '../support/processes';

// These files were written by the first release, of an invented market. They must never be made again.
const fixture = (name: string) => join(ROOT, 'test/fixtures/format-1', name);
const HASH = '7cd900e8471948a32d2c75be8577a8bafe7c69efec71619f2290894a7670986c';
const INDICES = 'CAC40 AEX GR S1 S3 V W WN WG WA CD FU SD X';

/** The first columns only, since later releases may add more. */
const figures = (csv: string) => csv.replace(/^((?:[^,\n]*,){3}[^,\n]*).*/gm, '$1');

describe('format 1 still opens, verifies and gives the same figures', () => {
  it.each([
    ['as a ledger', async (desk: Desk) => desk.write('ledger.db', gunzipSync(readFileSync(fixture('ledger.db.gz'))))],
    ['as an export', (desk: Desk) => desk.ok(['restore', fixture('export.jsonl.gz')])],
  ])('%s', async (_, open) => {
    const desk = new Desk();
    await open(desk);
    expect(await desk.json('verify')).toMatchObject({ hash: HASH, corrections: 2, marks: 3 });
    const answers = [
      `history ${INDICES}`,
      `history ${INDICES} --published --from 2024-04-17`,
      'level WN --at 2024-04-24T12:00:15',
      'weights W --at 2024-04-23',
    ];
    const printed = await Promise.all(answers.map((words) => desk.ok(`${words} --format csv`)));
    expect(figures(printed.join(''))).toBe(readFileSync(fixture('figures.csv'), 'utf8'));
    await desk.ok('close --through 2024-04-24');
    await desk.ok('verify');
  });
});
