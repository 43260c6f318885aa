import Ajv from 'ajv';
import { FIXED_KEYS } from '../evidence/fixed-key';
import { closes, defined, listed, MON, TAX, trade, TUE, WED } from '../support/facts';
import { eventually, FACTS, type Served, serveAgain, serving } from './client';
import { EVIDENCE_ROUTES } from './evidence-routes';
import { REPORTS_ROUTES } from './reports-routes';
import type { RouteCase } from './route-case';

const READERS = ['reader', 'feeder', 'operator', 'approver', 'auditor'];
const ROLES = [...READERS, 'market-data', 'levels'];
const [LEVEL_READERS, SENDERS] = [
  [...READERS, 'levels'],
  ['feeder', 'operator', 'market-data'],
];
const decision = (instrument: string) => ({ facts: [listed(instrument)], reason: 'New', propose: true });
const correction = (price: number) => ({
  treatment: 'restate',
  reason: 'Wrong close',
  facts: closes(MON, { A: price }),
});

/** In the order that they can be run. */
const ROUTES: RouteCase[] = [
  ['POST /v1/facts', '', [trade('A', WED, '10:00:00', 12)], SENDERS],
  ['POST /v1/imports', '?name=c.csv&as=closes&instrument=A', 'Date,Close\n2025-03-12,12\n', SENDERS],
  ['POST /v1/definitions', '', { presets: ['AEX'], baseDate: '2025-06-02' }, ['operator']],
  ['POST /v1/close', '', { through: TUE }, ['operator']],
  ['POST /v1/corrections/preview', '', correction(12), ['operator', 'approver']],
  ['POST /v1/proposals', '', correction(12), ['operator']],
  ['POST /v1/proposals/proposal-1/approve', '', undefined, ['approver']],
  ['POST /v1/proposals/proposal-2/reject', '', { reason: 'Made already' }, ['approver']],
  ['POST /v1/decisions/preview', '', decision('D'), ['operator', 'approver']],
  ['POST /v1/decisions', '', decision('D'), ['operator']],
  ['GET /v1/proposals/proposal-3'],
  ['GET /v1/proposals/proposal-3/preview'],
  ['POST /v1/proposals/proposal-3/withdraw', '', {}, ['operator']],
  ['POST /v1/proposals/uploads', '?name=tax.json&reason=Law', [TAX], ['operator']],
  ['POST /v1/controls', '', { reason: 'None yet' }, ['operator']],
  ['POST /v1/verifications'],
  ['GET /v1/me', '', undefined, ROLES],
  ['GET /v1/head', '', undefined, ROLES],
  ['GET /v1/import-options', '', undefined, [...READERS, 'market-data']],
  ['GET /v1/indices', '', undefined, LEVEL_READERS],
  ['GET /v1/indices/P/level', `?at=${TUE}T10:00:00%2B01:00`, undefined, LEVEL_READERS],
  ['GET /v1/indices/P/history', '', undefined, LEVEL_READERS],
  ['GET /v1/history', '?indices=P,G&intraday=true', undefined, LEVEL_READERS],
  ...[
    'attention',
    'alerts',
    'upcoming',
    'controls',
    'checkpoints/latest',
    'status',
    'instruments',
    'events',
    'export',
    'corrections',
    'corrections/correction-1',
    'proposals',
    'verifications/latest',
    'indices/P/divisor',
    'indices/W/decisions',
    'indices/W/review',
  ].map((path): [string] => [`GET /v1/${path}`]),
  ...['weights', 'explain'].map((path): [string, string] => [
    `GET /v1/indices/P/${path}`,
    `?at=${TUE}T10:00:00%2B01:00`,
  ]),
  ['GET /v1/diff', '?since=20'],
  ...EVIDENCE_ROUTES,
  ...REPORTS_ROUTES,
];

const templateOf = (route: string) =>
  route
    .split(' ')[1]
    .replace(/indices\/\w/, 'indices/{index}')
    .replace(/(proposal|correction)-\d/, '{id}');

let server: Served;
let document: any;

beforeAll(async () => {
  const plain = await serving(Object.fromEntries(ROLES.map((role) => [role, [role]])), '', [
    ...FACTS,
    defined('W', 'performance', { universe: 'P', baseValue: '1000' }),
  ]);
  await plain.stop();
  plain.desk.write('signing.key', FIXED_KEYS.privateKey);
  await plain.desk.ok('checkpoint --key signing.key');
  server = await serveAgain(plain, '--verify-after-close --signing-key signing.key --checkpoints kept');
  await eventually(
    () => server.call('GET /v1/attention', { key: 'reader' }),
    ({ body }) => body.hasCheckpoint,
  );
  document = (await server.call('GET /openapi.json')).body;
  await server.call('POST /v1/proposals', { key: 'operator', body: correction(13) });
});
afterAll(() => server.stop());

function checkAgainstDocument(route: string, { status, headers, body }: any) {
  const { responses } = document.paths[templateOf(route)][route.split(' ')[0].toLowerCase()];
  const { schema } = (responses[status] ?? responses.default).content[headers.get('content-type').split(';')[0]];
  const validate = new Ajv({ strict: false }).compile({ ...schema, components: document.components });
  if (body !== undefined)
    expect([validate(body), validate.errors, validate({ wrong: 1 })]).toEqual([true, null, false]);
}

describe('each role against each route', () => {
  it.each(ROUTES.map(([route, query = '', body, roles = READERS]) => ({ route, query, body, roles })))(
    '$route',
    async ({ route, query, body, roles }) => {
      for (const key of [undefined, 'ilk_wrong', ...ROLES]) {
        const answer = await server.call(route + query, { key, body });
        const expected = !ROLES.includes(key!)
          ? 401
          : !roles.includes(key!)
            ? 403
            : route === 'POST /v1/verifications'
              ? 202
              : 200;
        expect([key, answer.status, answer.status < 300 ? '' : answer.body.title]).toEqual([
          key,
          expected,
          { 401: 'Unauthorized', 403: 'Forbidden' }[expected as 401] ?? '',
        ]);
        checkAgainstDocument(route, answer);
      }
    },
  );

  it('GET /v1/stream', async () => {
    for (const key of [undefined, ...ROLES]) {
      const response = await fetch(`${server.url}/v1/stream`, { headers: server.headersOf(key) });
      expect(response.status).toBe(key === undefined ? 401 : LEVEL_READERS.includes(key) ? 200 : 403);
      await response.body!.cancel();
    }
  });

  it('leaves out no route of the OpenAPI document', () => {
    const documented = Object.entries<any>(document.paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
    );
    const tested = ROUTES.map(([route]) => `${route.split(' ')[0]} ${templateOf(route)}`);
    expect(documented.sort()).toEqual(
      [...tested, 'GET /v1/stream', 'GET /health', 'GET /ready', 'GET /metrics'].sort(),
    );
  });

  it('is not got round by an escaped path', async () => {
    for (const path of ['/%761/head', '/v1/%68ead', '//v1/head', '/v1/head/'])
      expect([401, 404]).toContain((await server.call(`GET ${path}`)).status);
  });
});

describe('the pages and probes need no key', () => {
  it('and the API page loads only from this server', async () => {
    const page = await server.call('GET /docs');
    const sources = [...page.text.matchAll(/(?:src|href)=["']([^"'#]+)/g)].map(
      ([, source]) => new URL(source, `${server.url}/docs`),
    );
    expect(sources.length).toBeGreaterThan(2);
    for (const { origin, pathname } of sources)
      expect([origin, (await server.call(`GET ${pathname}`)).status]).toEqual([server.url, 200]);
  });

  it('and the metrics have the head, the lag and the mark delay', async () => {
    const { position } = (await server.call('GET /v1/status', { key: 'reader' })).body;
    expect((await server.call('GET /metrics')).text).toMatch(
      new RegExp(`head_position ${position}\n[^]*projection_lag_events 0\n[^]*mark_delay_seconds`),
    );
    for (const path of ['/health', '/ready']) expect((await server.call(`GET ${path}`)).body).toEqual({ status: 'ok' });
  });
});
