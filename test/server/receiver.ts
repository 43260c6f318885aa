import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';

export const SECRET = 'a-secret-for-these-tests-only';

/** A webhook's receiver on loopback, which checks signatures as docs/alerts.md says. It answers with `statuses`, then 204. */
export async function receiving(...statuses: number[]) {
  const [attempts, alerts] = [[] as any[], [] as any[]];
  const server = createServer(async (request, response) => {
    const [body, { headers }] = [await text(request), request];
    const signature = createHmac('sha256', SECRET).update(`${headers['index-ledger-timestamp']}.${body}`).digest('hex');
    const status = headers['index-ledger-signature'] === `sha256=${signature}` ? (statuses.shift() ?? 204) : 401;
    attempts.push({ ...JSON.parse(body), path: request.url });
    if (status === 204) alerts.push(JSON.parse(body));
    if (status > 0) response.writeHead(status, { location: '/elsewhere', connection: 'close' }).end();
  }).listen(0, '127.0.0.1');
  await once(server.unref(), 'listening');
  const told = () => alerts.map(({ kind, state, subject }) => `${kind} ${state} ${subject}`);
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook`, attempts, alerts, told };
}
