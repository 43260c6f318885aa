import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { ROOT } from '../support/processes';

export const SECRET = 'a-secret-for-these-tests-only';

const [, example] = /```js\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/alerts.md'), 'utf8'))!;
const isGenuine = new Function('require', `${example}; return isGenuine;`)(require);

/** A webhook's receiver on loopback, which checks signatures with the manual's own code. It answers with `statuses`, then 204. */
export async function receiving(...statuses: number[]) {
  const [attempts, alerts] = [[] as any[], [] as any[]];
  const server = createServer(async (request, response) => {
    const [body, { headers }] = [await text(request), request];
    const isSigned = isGenuine(headers, body, SECRET) && !isGenuine(headers, `${body} `, SECRET);
    const status = isSigned ? (statuses.shift() ?? 204) : 401;
    attempts.push({ ...JSON.parse(body), path: request.url });
    if (status === 204) alerts.push(JSON.parse(body));
    if (status > 0) response.writeHead(status, { location: '/elsewhere', connection: 'close' }).end();
  }).listen(0, '127.0.0.1');
  await once(server.unref(), 'listening');
  const told = () => alerts.map(({ kind, state, subject }) => `${kind} ${state} ${subject}`);
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hook`, attempts, alerts, told };
}
