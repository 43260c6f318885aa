import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { join } from 'node:path';
import { type Fact, formatMoment, momentOfEpoch } from '#events';
import { DEMO, type IndexLedger, type InventedMarket, type ShiftedClock } from '#operations';

export interface Service {
  /** A GET, or with a body a POST. It fails on any answer but 200. */
  call(path: string, key: string, body?: string, idempotencyKey?: string): Promise<string>;
  stop(): Promise<void>;
}

/** The service with its live publisher, in a process of its own. With a cache folder of its own it is another machine. */
export async function startService(address: string, { shift }: ShiftedClock, cacheFolder?: string): Promise<Service> {
  const server = fork(join(__dirname, 'server-process.js'), [address, String(shift)], {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    env: { ...process.env, INDEX_LEDGER_CACHE: cacheFolder },
  });
  const [url] = (await once(server, 'message')) as [string];
  const agent = new Agent({ keepAlive: true });
  return {
    call: (path, key, body, idempotencyKey) =>
      new Promise((resolve, reject) => {
        const headers = {
          authorization: `Bearer ${key}`,
          ...(body && { 'content-type': 'application/json', 'idempotency-key': idempotencyKey }),
        };
        const sent = request(url + path, { agent, method: body ? 'POST' : 'GET', headers }, (response) => {
          let text = '';
          response
            .on('data', (chunk: Buffer) => (text += chunk))
            .on('end', () => (response.statusCode === 200 ? resolve(text) : reject(new Error(text))));
        });
        sent.on('error', reject).end(body);
      }),
    async stop() {
      server.send('stop');
      await once(server, 'exit');
      agent.destroy();
    },
  };
}

/** Brings a prepared market's ledger to the opening of its next day, and gives so many of that day's trades. */
export async function openSession(ledger: IndexLedger, market: InventedMarket, count: number): Promise<Fact[]> {
  await ledger.import({
    facts: [...market.daysThrough(DEMO.nextDay)]
      .flatMap(({ facts }) => facts)
      .filter((fact) => !('date' in fact || 'at' in fact)),
  });
  const trades = [...market.trades(DEMO.nextDay, count)];
  await ledger.import({ facts: trades.map((trade) => ({ ...trade, at: `${DEMO.nextDay}T09:00:00+02:00` })) });
  return trades;
}

export async function createKeys(ledger: IndexLedger, role: string, count: number): Promise<string[]> {
  const made = Array.from({ length: count }, (_, place) =>
    ledger.keys.create({ name: `${role}-${place}`, roles: [role] }),
  );
  return (await Promise.all(made)).map(({ key }) => key);
}

/** Posts its trades in turn, `size` at a time, each stamped now and told from all others by its fraction of a millisecond. */
export class Feed {
  batches = 0;
  acknowledged = 0;
  private readonly pieces: string[][];

  constructor(
    trades: readonly Fact[],
    private readonly clock: ShiftedClock,
    private readonly size = trades.length,
  ) {
    this.pieces = trades.map((trade) => JSON.stringify({ ...trade, at: '@' }).split('@'));
  }

  async post(service: Service, key: string): Promise<void> {
    const number = this.batches++;
    const [time, offset] = formatMoment(momentOfEpoch(this.clock.now(), 1)).split(/000001(?=\+)/);
    const tag = String(number % 1_000).padStart(3, '0');
    const first = (number * this.size) % this.pieces.length;
    const body = `[${this.pieces
      .slice(first, first + this.size)
      .map(([head, tail], place) => `${head}${time}${tag}${String(place).padStart(3, '0')}${offset}${tail}`)
      .join()}]`;
    const { added } = JSON.parse(await service.call('/v1/facts', key, body, `batch-${number}`)) as { added: number };
    this.acknowledged += added;
  }
}

/** The marks that fell due between two times, and how many of them were published. */
export async function marksBetween(
  ledger: IndexLedger,
  from: number,
  to: number,
): Promise<{ published: number; due: number }> {
  const { rows } = await ledger.events({ types: ['LevelsPublished'] });
  return {
    published: rows.filter(({ time }) => Date.parse(time) > from && Date.parse(time) <= to).length,
    due: Math.floor(to / 15_000) - Math.floor(from / 15_000),
  };
}
