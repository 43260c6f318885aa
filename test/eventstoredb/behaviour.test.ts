import { randomUUID } from 'node:crypto';
import { storeBehaviour } from '../ledger/store-behaviour';
import { startTestServer, type TestServer } from './test-server';

describe.each([1, 3])('the EventStoreDB store, on a test server of %i node(s)', (nodes) => {
  let server: TestServer;
  beforeAll(async () => (server = await startTestServer({ nodes })));
  afterAll(() => server.close());
  storeBehaviour(() => server.addressWith({ stream: randomUUID() }));
});

const real = process.env['INDEX_LEDGER_TEST_ESDB'] ?? '';

(real ? describe : describe.skip)('the EventStoreDB store, on the server that INDEX_LEDGER_TEST_ESDB names', () => {
  storeBehaviour(() => `${real}${real.includes('?') ? '&' : '?'}stream=index-ledger-test-${randomUUID()}`);
});
