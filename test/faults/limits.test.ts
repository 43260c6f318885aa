import { gzipSync } from 'node:zlib';
import { closes, composition, FRI, MON, SMALL } from '../support/facts';
import { dispose, ledgerWith } from '../support/ledgers';
import { Desk, jsonLines } from '../support/processes';

const CAPPED = { env: { NODE_OPTIONS: '--max-old-space-size=128' } };
const price = (value: string) => jsonLines(closes(MON, { A: value }));
const desk = new Desk();

beforeAll(async () => dispose(await ledgerWith(SMALL, '2026-03-06', desk.ledger)));

describe('each limit refuses, in a heap of 128 MB', () => {
  it.each([
    ['a line of 200 MB', () => Buffer.alloc(200_000_000, '{'), /line 1: .*1 MiB/],
    [
      'a gzip file of 2 GB of line ends',
      () => Buffer.concat(Array(200).fill(gzipSync(Buffer.alloc(10_000_000, '\n')))),
      /unpacks to more than/,
    ],
    ['a decimal of 500,000 digits', () => price('1'.repeat(500_000)), /field price: .*at most 34 digits/],
    ['an exponent', () => price('1e999999999'), /field price: .*no exponent/],
    ['nesting 400,000 deep', () => `{"note":${'['.repeat(400_000)}${']'.repeat(400_000)}}`, /nested more than 8 deep/],
    [
      '2,001 constituents',
      () =>
        jsonLines([
          composition(FRI, Object.fromEntries(Array.from({ length: 2_001 }, (_, place) => [`S${place}`, 1]))),
        ]),
      /1 to 2000 objects/,
    ],
    ['a date past 2099', () => jsonLines(closes('9999-12-31', { A: 1 })), /field date: .*to 2099-12-31/],
    ['three million bad lines', () => '{}\n'.repeat(3_000_000), /The first 20 problems/],
  ])('%s', async (_, content, message) => {
    expect(await desk.refused(['import', desk.write('input.jsonl', content())], CAPPED)).toMatch(message);
  });

  it('a date far past the last prices', async () => {
    expect(await desk.refused('level P --at 2099-12-31', CAPPED)).toMatch('more than 31 days past');
  });

  it('too long a period of 15 s levels', async () => {
    expect(await desk.run('history P G --intraday --from 2025-01-01', CAPPED)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('the limit for 15 s levels is 400'),
    });
  });
});
