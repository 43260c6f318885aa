import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { BehaviorSubject, first } from 'rxjs';
import {
  bytesInput,
  Clock,
  DEMO,
  defineInventedIndices,
  fileInput,
  InventedMarket,
  type LiveReport,
  runDemo,
} from '#operations';
import { scratchFolder } from '../support/folders';
import { exported, ledgerAt, serve, STAGED, until } from './support';

const newFile = () => join(scratchFolder(), 'ledger.db');

class SetClock extends Clock {
  readonly time = new BehaviorSubject(Date.parse('2024-01-05T09:00:01Z'));

  override now() {
    return this.time.value;
  }

  override at(time: number) {
    return this.time.pipe(first((now) => now >= time));
  }
}

/** Two servers on one stream, with three closed days behind them and a fourth under way. */
async function twoServers() {
  const server = await serve({ nodes: 3 });
  const clock = new SetClock();
  const [one, two] = [await ledgerAt(server.address, { clock }), await ledgerAt(server.address, { clock })];
  const plan = { seed: 1, from: '2024-01-02', constituents: 10, daysBetweenActions: 50 };
  const market = new InventedMarket(plan);
  await defineInventedIndices(one, plan, plan.from, ['C4CD']);
  await two.import({ facts: [...market.daysThrough('2024-01-04')].flatMap(({ facts }) => facts), source: 'feed' });
  await one.close({ through: '2024-01-04' });
  return { server, clock, one, two, trades: [...market.trades('2024-01-05', 2_000)] };
}

describe('ledgers on EventStoreDB', () => {
  it('takes the demo ledger from SQLite and gives it back with the same head', async () => {
    const server = await serve();
    const [origin, remote, copy] = [
      await ledgerAt(newFile()),
      await ledgerAt(server.address),
      await ledgerAt(newFile()),
    ];
    await runDemo(origin);
    const there = await exported(origin);
    await remote.restore(bytesInput('there.jsonl', Buffer.from(there)));
    const back = await exported(remote);
    await copy.restore(bytesInput('back.jsonl', Buffer.from(back)));

    const head = await origin.head();
    expect(head.position).toBeGreaterThan(DEMO.trades);
    expect([await remote.head(), await copy.head()]).toEqual([head, head]);
    expect(back === there).toBe(true);
    expect([...server.log.streams.keys()].filter((stream) => STAGED.test(stream))).toHaveLength(1);
    const query = { index: 'CAPW', at: DEMO.lastDay };
    expect(await remote.level(query)).toEqual(await origin.level(query));
  });

  it('lets two ledgers with their own caches write at once and give the same answers', async () => {
    const { one, two, trades } = await twoServers();
    const before = (await one.head()).position;
    let followed = 0;
    const following = two.positions$.subscribe((position) => (followed = position));
    const batch = (place: number) => ({ facts: trades.slice(place * 200, place * 200 + 200), source: 'feed' });
    await Promise.all(Array.from({ length: 9 }, (_, place) => [one, two][place % 2].import(batch(place))));
    await one.import(batch(9));
    await until(() => followed === before + trades.length);
    following.unsubscribe();

    const query = { index: 'CAC40', at: '2024-01-05T12:00:00+01:00' };
    expect(await two.level(query)).toEqual(await one.level(query));
    expect(await two.verify()).toMatchObject({ position: followed, hash: (await one.head()).hash });
  });

  it('publishes each mark once from two publishers with one clock, through lost replies and an election', async () => {
    const { server, clock, one, two, trades } = await twoServers();
    await one.import({ facts: trades, source: 'feed' });
    const reports: LiveReport[] = [];
    const publishers = [one, two].map((ledger) => ledger.publish().subscribe((report) => reports.push(report)));
    const published = () => reports.flatMap((report) => (report.kind === 'published' ? report.at : []));
    const marks = Array.from({ length: 8 }, (_, place) => Date.parse('2024-01-05T09:00:15Z') + place * 15_000);
    server.calls.length = 0;
    for (const [place, mark] of marks.entries()) {
      if (place % 3 === 1) server.inject('append', 'lose-reply');
      if (place === 5) server.moveLeader();
      clock.time.next(mark);
      await until(() => published().length > place && clock.time.observers.length === 2);
    }
    publishers.forEach((publisher) => publisher.unsubscribe());

    expect(published().map(Date.parse)).toEqual(marks);
    expect((await two.events({ types: ['LevelsPublished'] })).rows).toHaveLength(marks.length);
    // They did race: more different appends were sent than were stored.
    const sent = new Set(server.calls.flatMap(({ ids }) => ids?.[0] ?? []));
    expect(sent.size).toBeGreaterThan(marks.length);
    expect((await one.verify()).hash).toBe((await two.head()).hash);
  });
});

const PARIS = join(__dirname, '../../../shared/acceptance/paris-real');

(existsSync(PARIS) ? describe : describe.skip)('the paris-real case', () => {
  it('closes at the expected levels on EventStoreDB, as it does on SQLite', async () => {
    const { through } = JSON.parse(readFileSync(join(PARIS, 'case.json'), 'utf8'));
    const csv = gunzipSync(readFileSync(join(PARIS, 'levels.csv.gz'))).toString();
    const expected = csv.trim().split(/\r?\n/).slice(1);
    const indices = [...new Set(expected.map((line) => line.split(',')[1]))];
    const closed = async (address: string) => {
      const clock = new SetClock();
      const writer = await ledgerAt(address, { clock });
      await writer.import({ files: [fileInput(join(PARIS, 'facts.jsonl.gz'))] });
      await writer.close({ through });
      const reader = await ledgerAt(address, { access: 'read' });
      return { head: await reader.head(), rows: (await reader.history({ indices, to: through })).rows };
    };
    const remote = await closed((await serve()).address);
    expect(remote.rows.map(({ time, index, level }) => [time, index, level].join()).sort()).toEqual(expected.sort());
    expect(remote).toEqual(await closed(newFile()));
  });
});
