import { closes, dividend, MON, SMALL, trade, TUE } from '../support/facts';
import { dispose, ledgerWith } from '../support/ledgers';
import { Desk } from '../support/processes';

export const FACTS = [
  ...SMALL,
  ...closes(MON, { A: 11, B: 20 }),
  trade('A', TUE, '10:00:00', 12),
  dividend('B', TUE, '2', { nature: 'special' }),
];

export interface CallOptions {
  key?: string;
  body?: unknown;
  headers?: Record<string, string>;
}

/** A real server process on a closed ledger, with a key for each name given. */
export async function serving(
  keyRoles: Record<string, string[]> = {},
  flags = '',
  facts: unknown[] = FACTS,
  through = TUE,
  env: Record<string, string> = {},
) {
  const desk = new Desk();
  const ledger = await ledgerWith(facts, through, desk.ledger);
  const keys: Record<string, string> = {};
  for (const [name, roles] of Object.entries(keyRoles)) keys[name] = (await ledger.keys.create({ name, roles })).key;
  await dispose(ledger);
  return serveAgain({ desk, keys }, flags, env);
}

export async function serveAgain(
  { desk, keys }: { desk: Desk; keys: Record<string, string> },
  flags = '',
  env: Record<string, string> = {},
) {
  const server = await desk.serve(`serve ${flags}`.trim(), { env });
  const headersOf = (key?: string): Record<string, string> =>
    key ? { authorization: `Bearer ${keys[key] ?? key}` } : {};
  const call = async (route: string, { key, body, headers }: CallOptions = {}) => {
    const [method, path] = route.split(' ');
    const sent = body === undefined || typeof body === 'string' ? body : JSON.stringify(body);
    const response = await fetch(server.url + path, {
      method,
      body: sent,
      headers: { ...headersOf(key), ...(sent && { 'content-type': 'application/json' }), ...headers },
    });
    const text = await response.text();
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: /[/+]json/.test(response.headers.get('content-type') ?? '') ? JSON.parse(text) : undefined,
    };
  };
  return { ...server, desk, keys, headersOf, call };
}

export type Served = Awaited<ReturnType<typeof serving>>;

export async function eventually<T>(look: () => Promise<T> | T, holds: (value: T) => boolean) {
  for (let tries = 0; ; tries++) {
    const value = await look();
    if (holds(value)) return value;
    if (tries > 1_200) throw new Error(`It never came to pass: ${JSON.stringify(value)?.slice(0, 300)}`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

/** Reads server-sent events until the connection ends or is cut. */
export function listen(url: string, headers: Record<string, string> = {}) {
  const [events, cut] = [[] as any[], new AbortController()];
  let lastId = '';
  const ended = (async () => {
    let text = '';
    for await (const chunk of (await fetch(url, { headers, signal: cut.signal })).body as any) {
      const blocks = (text + Buffer.from(chunk)).split('\n\n');
      text = blocks.pop()!;
      for (const block of blocks) {
        lastId = /^id: (.*)/m.exec(block)?.[1] ?? lastId;
        if (/^data: /m.test(block)) events.push(JSON.parse(/^data: (.*)/m.exec(block)![1]));
      }
    }
  })().catch(() => {});
  return { events, ended, lastId: () => lastId, cut: () => cut.abort() };
}
