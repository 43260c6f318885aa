import { join } from 'node:path';
import fc from 'fast-check';
import { draftOfAdministration } from '#events';
import { EMPTY_HEAD, openStore, PositionConflict } from '#ledger';
import { type IndexLedger, type LiveReport, Refusal, runDemo } from '#operations';
import { Catalog, entryOf, indexRecords, Projector } from '#projections';
import { SqliteStore } from '../../libs/ledger/sqlite/sqlite-store';
import { LedgerWriter } from '../../libs/operations/writing/writer';
import { readAll } from '../ledger/store-behaviour';
import { closes, FRI, instant, listed, MON, SMALL, trade, TUE } from '../support/facts';
import { scratchFolder } from '../support/folders';
import { dispose, FakeClock, ledgerAt, ledgerWith, refusalOf } from '../support/ledgers';

afterEach(() => jest.restoreAllMocks());

const newFile = () => join(scratchFolder(), 'ledger.db');
const spyOnAppends = () => jest.spyOn(SqliteStore.prototype, 'append');
const settled = (write: Promise<unknown>) =>
  write.catch((error) => (error instanceof Refusal ? { refused: error.message } : Promise.reject(error)));

async function exported(ledger: IndexLedger) {
  const lines = [];
  for await (const line of (await ledger.export()).lines) lines.push(line);
  return lines;
}

describe('writes that wait together', () => {
  it('share one append, each with its own commit, actor and answer, though their times overlap', async () => {
    const ledger = await ledgerWith(SMALL, FRI);
    const [{ position }, { commits }, appends] = [await ledger.head(), await ledger.verify(), spyOnAppends()];
    const feeders = Array.from({ length: 16 }, (_, place) => `feeder-${place}`);
    const answers = await Promise.all(
      feeders.map((actor, place) =>
        ledger.import({
          actor,
          facts: [trade('A', MON, '10:00:00', 10 + place), { ...trade('B', MON, '10:00:01', 20), id: actor + '-b' }],
          request: { key: 'first', fingerprint: 'same' },
        }),
      ),
    );
    expect(answers.map(({ added, position: end }) => [added, end - position])).toEqual(
      feeders.map((_, place) => [2, 3 * (place + 1)]),
    );
    expect(appends).toHaveBeenCalledTimes(1);
    expect((await ledger.events({ types: ['RequestAccepted'] })).rows.map(({ actor }) => actor)).toEqual(feeders);
    expect((await ledger.verify()).commits).toBe(commits + 16);
  });

  const tick = fc.record(
    {
      instrument: fc.constantFrom('A', 'B', 'C'),
      day: fc.constantFrom(MON, TUE),
      second: fc.integer({ min: 0, max: 2 }),
      // Hundredths above the last close: warnings of large moves are the subject of the next test.
      price: fc.constantFrom('', '.0', '.05'),
      id: fc.constantFrom('one', 'two', 'three'),
    },
    { requiredKeys: ['instrument', 'day', 'second', 'price'] },
  );
  const key = fc.option(fc.record({ key: fc.constantFrom('k', 'l'), fingerprint: fc.constantFrom('f', 'g') }), {
    nil: undefined,
  });
  const write = fc.oneof(
    {
      weight: 8,
      arbitrary: fc.record({
        ticks: fc.array(tick, { minLength: 1, maxLength: 3 }),
        request: key,
        dryRun: fc.constantFrom(false, false, true),
      }),
    },
    fc.record({
      facts: fc.constantFrom([listed('C')], closes(MON, { A: 10.2 }), [{ ...closes(TUE, { A: 10.3 })[0], id: 'one' }]),
    }),
    fc.record({ through: fc.constantFrom(MON, TUE), request: key }),
    fc.record({ name: fc.constant('desk') }),
    fc.record({ correct: fc.constantFrom('9.9', '9.8') }),
  );

  function ask(ledger: IndexLedger, { ticks, facts, through, name, correct, ...options }: any) {
    if (through) return ledger.close({ through, allowNoPrices: true, ...options });
    if (name) return ledger.keys.revoke({ name });
    if (correct) return ledger.correct({ facts: closes(FRI, { A: correct }), treatment: 'restate', reason: 'Wrong' });
    const trades = ticks?.map(({ instrument, day, second, price, id }: any) => ({
      ...trade(instrument, day, `10:00:0${second}`, (instrument === 'B' ? 20 : 10) + price),
      ...(id && { id }),
    }));
    return ledger.import({ facts: facts ?? trades, ...options });
  }

  it('give the answers and the bytes that they would have given one by one', async () => {
    const appends = spyOnAppends();
    let saved = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(write, { minLength: 4, maxLength: 12 }), async (writes) => {
        const life = async (isTogether: boolean) => {
          const ledger = await ledgerWith(SMALL, FRI, undefined, { clock: new FakeClock('2025-06-02T12:00:00Z') });
          // The use cases take different times to reach the writer, so each is given its place before the next is asked.
          const writer = (ledger as any).context.get(LedgerWriter);
          const asked: any[] = [];
          const held = jest
            .spyOn(writer, 'write')
            .mockImplementation((...given) => new Promise((resolve) => asked.push([given, resolve])));
          const answers = [];
          for (const each of writes) {
            let isOver = false;
            const before = asked.length;
            answers.push(settled(ask(ledger, each)).finally(() => (isOver = true)));
            while (asked.length === before && !isOver) await new Promise(setImmediate);
          }
          // The record of a refusal is a later write, whose place is not fixed.
          held.mockImplementation(async () => ({}));
          appends.mockClear();
          for (const [given, resolve] of asked) {
            const written = LedgerWriter.prototype.write.apply(writer, given);
            resolve(written);
            if (!isTogether) await settled(written);
          }
          const result = { answers: await Promise.all(answers), lines: await exported(ledger) };
          saved += appends.mock.calls.length * (isTogether ? -1 : 1);
          await dispose(ledger);
          return result;
        };
        expect(await life(true)).toEqual(await life(false));
      }),
      { seed: 17, numRuns: 60 },
    );
    expect(saved).toBeGreaterThan(20);
  });

  it('are each warned of a large move from the price before them all, and still verify', async () => {
    const ledger = await ledgerWith(SMALL, FRI);
    const writes = [1, 2].map((second) =>
      ledger.import({
        facts: [trade('B', MON, `10:00:0${second}`, 10)],
        request: { key: `${second}`, fingerprint: 'f' },
      }),
    );
    expect(await Promise.all(writes)).toMatchObject(
      Array(2).fill({ warnings: [expect.stringContaining('B goes from 20')] }),
    );
    expect((await ledger.verify()).facts).toBe(SMALL.length + 2);
  });

  it('do not both meet one expected position', async () => {
    const ledger = await ledgerWith(SMALL, FRI);
    const { position: expectPosition } = await ledger.head();
    const writes = [1, 2].map((second) =>
      ledger.import({ facts: [trade('A', MON, `10:00:0${second}`, 10)], expectPosition }),
    );
    expect(await Promise.all(writes.map(settled))).toMatchObject([
      { added: 1 },
      { refused: expect.stringMatching(/^The ledger is at/) },
    ]);
  });

  it("put a new ledger's rules in the first commit alone", async () => {
    const ledger = await ledgerAt();
    await Promise.all([1, 2, 3].map(() => settled(ledger.import({ facts: [{ type: 'Nonsense' }] }))));
    expect((await ledger.events()).rows.map(({ type }) => type)).toEqual([
      'ImportRefused',
      'RulesAdopted',
      'ImportRefused',
      'ImportRefused',
    ]);
  });

  it('all fail if their append does, and the next go through', async () => {
    const ledger = await ledgerWith(SMALL, FRI);
    spyOnAppends().mockRejectedValueOnce(new Refusal('storage', 'The disk is full.'));
    const feed = () =>
      Promise.all([1, 2].map((second) => settled(ledger.import({ facts: [trade('A', MON, `10:00:0${second}`, 10)] }))));
    expect(await feed()).toEqual(Array(2).fill({ refused: 'The disk is full.' }));
    expect(await feed()).toMatchObject([{ added: 1 }, { added: 1 }]);
  });

  it('see each record as the catalog will', async () => {
    const file = newFile();
    const clock = new FakeClock('2030-01-01T00:00:00Z');
    await runDemo(await ledgerAt(file, { clock }));
    const live = newFile();
    await published(
      await ledgerWith(SMALL, FRI, live, { clock: (clock.jumpTo(instant(MON, '10:00:01')), clock) }),
      clock,
    );
    for (const each of [file, live]) {
      const store = await openStore(each, 'read');
      const [records, catalog] = [await readAll(store), Catalog.temporary()];
      catalog.write(() => indexRecords(catalog, records));
      const entries = catalog.entriesBetween(EMPTY_HEAD.position, Infinity);
      expect(
        records.map((record, place) => ({ ...entryOf(record, entries[place].commitStart), hash: record.hash })),
        // How the catalog files a record is nothing to a plan.
      ).toEqual(entries.map((entry) => ({ ...entry, isLive: undefined })));
      catalog.close();
      await store.close();
    }
  });
});

/** Runs a publisher to the mark of 10:00:15 on Monday. */
async function published(ledger: IndexLedger, clock: FakeClock) {
  const reports: LiveReport[] = [];
  const publisher = ledger.publish().subscribe((report) => reports.push(report));
  await clock.runTo(instant(MON, '10:00:15'));
  publisher.unsubscribe();
  return reports.map(({ kind }) => kind);
}

describe('the time of recording', () => {
  /** Moves the clock between the decision and the append. */
  function jumpBeforeAppend(clock: FakeClock, time: string) {
    const { append } = SqliteStore.prototype;
    spyOnAppends().mockImplementationOnce(function (this: SqliteStore, ...given) {
      clock.jumpTo(time);
      return append.apply(this, given);
    });
  }

  it.each([
    ['10:00:29.999', 'published'],
    ['10:00:30.000', 'missed'],
  ])('of a mark is within its 15 s: one that the store takes at %s is %s', async (time, kind) => {
    const clock = new FakeClock(instant(MON, '10:00:01'));
    const ledger = await ledgerWith(SMALL, FRI, undefined, { clock });
    jumpBeforeAppend(clock, instant(MON, time));
    expect(await published(ledger, clock)).toEqual([kind]);
    expect((await ledger.verify()).marks).toBe(Number(kind === 'published'));
  });

  it('does not run away from the clock, however fast writes come', async () => {
    const ledger = await ledgerWith(SMALL);
    const writer: LedgerWriter = (ledger as any).context.get(LedgerWriter);
    // The store takes no time at all, as on the fastest machine.
    const stored = spyOnAppends().mockImplementation(async (_, records) => void [...records]);
    jest.spyOn(Projector.prototype, 'takeIn').mockResolvedValue();
    const draft = draftOfAdministration({ type: 'ImportRefused', files: [], problems: [] }, 'imports');
    const started = Date.now();
    await Promise.all(
      Array.from({ length: 1_280 }, () =>
        writer.write({}, () => ({ outcome: {}, drafts: () => [draft], survives: () => true })),
      ),
    );
    expect(stored).toHaveBeenCalledTimes(20);
    // A millisecond a commit, less the lead that is allowed and the last two groups.
    expect(Date.now() - started).toBeGreaterThan(1_280 - 100 - 2 * 64);
  });

  it('does not run away from the clock when two writers are fast together', async () => {
    const file = newFile();
    const ledgers = [await ledgerWith(SMALL, undefined, file), await ledgerAt(file)];
    const draft = draftOfAdministration({ type: 'ImportRefused', files: [], problems: [] }, 'imports');
    const plan = { outcome: {}, drafts: () => [draft], survives: () => true };
    const started = Date.now();
    for (let group = 0; group < 32; group++) {
      const writer: LedgerWriter = (ledgers[group % 2] as any).context.get(LedgerWriter);
      await Promise.all(Array.from({ length: 64 }, () => writer.write({}, () => plan)));
    }
    // Each alone may store its 1,024 commits in half this time.
    expect(Date.now() - started).toBeGreaterThan(2_048 - 100 - 6 * 64);
  });

  it('of a close is after its day, though the clock steps back', async () => {
    const clock = new FakeClock(instant(MON, '12:00:00'));
    const ledger = await ledgerWith([...SMALL, ...closes(MON, { A: 10 })], FRI, undefined, { clock });
    clock.jumpTo(instant(MON, '18:00:00'));
    jumpBeforeAppend(clock, instant(MON, '17:00:00'));
    await ledger.close({ through: MON });
    expect((await ledger.head()).recordedAt).toBe(`${MON}T17:00:00.000Z`);
  });
});

describe('a write that keeps being overtaken', () => {
  it('pauses longer and longer, is refused in the end, and holds up no later write', async () => {
    const ledger = await ledgerWith(SMALL, FRI);
    const now = performance.now.bind(performance);
    const times: number[] = [];
    const appends = spyOnAppends().mockImplementation(async (expected) => {
      times.push(now());
      throw new PositionConflict(expected);
    });
    jest.spyOn(performance, 'now').mockImplementation(() => times.length * 3_000);
    expect(await refusalOf(ledger.import({ facts: [listed('C')] }))).toMatch(
      /got ahead of this write 11 times in 30 s. Nothing was stored/,
    );
    // Half of 2 + 4 + … + 128 + 3 × 250 ms, less a millisecond for each timer.
    expect(times[10] - times[0]).toBeGreaterThan(490);
    appends.mockRestore();
    expect((await ledger.import({ facts: [listed('C')] })).added).toBe(1);
  });
});
