import { generateCheckpointKeys, verifyConsistency, verifyEvidence } from '#operations';
import { FIXED_KEYS, fixedKeyFile } from '../evidence/fixed-key';
import { MON, TUE } from '../support/facts';
import { type Served, serving } from './client';

let server: Served;

beforeAll(async () => {
  server = await serving({}, `--signing-key ${fixedKeyFile()}`);
});
afterAll(() => server.stop());

describe('over HTTP', () => {
  it('evidence is the file that the command writes, and is held to the server’s key', async () => {
    const { text, body, headers } = await server.call(`GET /v1/indices/P/evidence?at=${MON}`);
    expect(headers.get('content-disposition')).toMatch(`P-${MON}.evidence.json`);
    expect(text).toBe(await server.desk.ok(`prove P --at ${MON} - --key ${fixedKeyFile()}`));
    expect((await verifyEvidence(body, FIXED_KEYS)).level).toBe('1050.00');

    server.desk.write('other.key', generateCheckpointKeys().privateKey);
    const foreign = await server.desk.ok(`prove P --at ${MON} - --key other.key`);
    const statusOf = async (file: string) => (await server.call('POST /v1/evidence/checks', { body: file })).status;
    for (const [file, status] of [
      [text, 200],
      [text.replaceAll('1050', '1051'), 422],
      [foreign, 422],
      ['{', 422],
    ] as const)
      expect(await statusOf(file)).toBe(status);
  });

  it('a consistency proof holds the checkpoints that the command signs', async () => {
    const { body } = await server.call('GET /v1/consistency?since=15');
    expect(body.later).toEqual(JSON.parse(await server.desk.ok(`checkpoint --key ${fixedKeyFile()}`)));
    expect(verifyConsistency(body, FIXED_KEYS).earlierPosition).toBeLessThanOrEqual(15);
  });

  it('a read-only server reconciles, as JSON or CSV, and words a bad file', async () => {
    const reconcile = (query: string, body: string) =>
      server.call(`POST /v1/indices/P/reconciliations?name=t.csv${query}`, { body });
    const theirs = `Date,Close\n${MON},1049.50\n`;
    expect((await reconcile('', theirs)).body).toMatchObject({ verdict: 'differs', first: { difference: '0.50' } });
    expect((await reconcile('&tolerance=0.5&format=csv', theirs)).text).toMatch(
      /^time,index,level,theirs,difference,basisPoints.*\n.*agrees/,
    );
    expect((await reconcile(`&compare=weights&date=${MON}`, 'Ticker,Weight\nA,52.38\nB,47.62\n')).body.verdict).toBe(
      'agrees',
    );
    expect(await reconcile('', `${theirs}${TUE},1o\n`)).toMatchObject({ status: 422 });
    expect(await reconcile('&compare=prices', theirs)).toMatchObject({ status: 400 });
  });

  it('a server without a signing key says so', async () => {
    const plain = await serving();
    const { status, body } = await plain.call(`GET /v1/indices/P/evidence?at=${MON}`);
    await plain.stop();
    expect([status, body.detail]).toEqual([409, expect.stringMatching('no signing key')]);
  });
});
