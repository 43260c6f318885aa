import assert from 'node:assert/strict';
import { CloseStopped, type Corrected, type IndexLedger, type Random } from '#operations';
import { FakeClock } from '../support/clock';
import { composition, FRI, instant } from '../support/facts';
import { assertMarksReported, assertOnlyAdded, assertReported, officialFigures, type Published } from './figures';
import { DAYS, HELD, LATER_INDICES, Market, START } from './market';

export interface Home {
  /** Opens the ledger: with its usual cache, or with an empty one. */
  open(clock: FakeClock, cache: 'kept' | 'empty'): Promise<IndexLedger>;
  /** Makes one of the next reads of the store fail. Without a count, none does. */
  failRead(after?: number): void;
}

type Step = () => Promise<Corrected | unknown>;

/** A ledger lived day by day, with a desk's mistakes in it. It knows the product by its public interface alone. */
export class Life {
  readonly told: string[] = [];
  readonly live: Published[] = [];
  private readonly clock = new FakeClock(instant(FRI, '20:00:00'));
  private readonly market: Market;
  private readonly fed: object[][] = [];
  private readonly dividends = new Map<string, any>();
  private readonly earlier: { position: number; marks: number; figures: Map<string, string> }[] = [];
  private ledger!: IndexLedger;
  private days = [FRI];

  constructor(
    private readonly home: Home,
    private readonly random: Random,
    private readonly isChecked = true,
  ) {
    this.market = new Market(random);
  }

  async run(days = DAYS) {
    const { market } = this;
    this.ledger = await this.home.open(this.clock, 'kept');
    try {
      await this.step('start', () => this.feed(START));
      if (this.random.between(0, 1) === 0) await this.step('controls', () => this.feed([market.controls()]));
      let evening: Step[] = [() => this.ledger.close({ through: FRI })];
      for (const day of days) {
        const yesterday = this.today;
        this.days.push(day);
        // Now and then yesterday's prices, close and fixings come only after the first mark has gone out.
        const overnight = [...evening, () => this.feed(market.rates(yesterday))];
        const inTime = overnight.splice(0, this.random.between(0, 5));
        for (const step of inTime) await this.step('overnight', step);
        await this.step('opening', () => this.feed(market.opening(day)));
        await this.step('mark', () => this.mark('09:01:15'));
        for (const step of overnight) await this.step('overnight, late', step);
        await this.mishaps();
        await this.step('mark', () => this.mark('11:00:00'));
        await this.mishaps();
        this.clock.jumpTo(instant(day, '20:00:00'));
        const prices = market.evening(day);
        evening = [() => this.feed(prices), () => this.close(day)];
      }
    } finally {
      await this.ledger.dispose();
    }
  }

  private get today() {
    return this.days.at(-1)!;
  }

  private async mishaps() {
    const { market, today } = this;
    const [anyDay, pastDay, held] = [
      market.pick(this.days.slice(1)),
      market.pick(this.days.slice(0, -1)),
      market.pick(HELD),
    ];
    const known = market.pick([...this.dividends.values()]) ?? market.dividend(held, today);
    const announce = (fact: any) => this.feed([fact]).then(() => this.dividends.set(fact.dividend, fact));
    const recut = (treatment: 'restate' | 'forward') => async () => {
      const fact = { ...known, amount: market.amount() };
      const corrected = await this.correct(treatment, fact);
      this.dividends.set(fact.dividend, fact);
      return corrected;
    };
    const cancel = (treatment: 'restate' | 'forward', types: string[]) => async () => {
      const { rows } = await this.ledger.events({ types, limit: 1_000 });
      return this.correct(treatment, { type: 'FactCancelled', corrects: market.pick(rows)?.id });
    };
    const mishaps: Record<string, Step> = {
      'a dividend of today': () => announce(market.dividend(held, today)),
      'a coming dividend': () => announce(market.dividend(held, market.pick(DAYS))),
      'a special dividend': () =>
        announce(market.dividend(held, today, { nature: 'special', dividend: `special-${held}-${today}` })),
      'a dividend announced again': () => announce({ ...known, announcedOn: today }),
      'a dividend cut forward': recut('forward'),
      'a dividend cut forward and announced again': async () => {
        await recut('forward')();
        await announce({ ...this.dividends.get(known.dividend), announcedOn: today });
      },
      'a dividend restated': recut('restate'),
      'a late trade': () => this.feed([market.trade(held, anyDay, '09:00:10')]),
      'a file again': () => this.feed(market.pick(this.fed)),
      'old facts of a share in no index': () =>
        this.feed([
          ...this.days
            .slice(0, -1)
            .flatMap((day) => market.closes(day, ['Z']))
            .filter(() => this.random.between(0, 2) > 0)
            .slice(-4),
          market.trade('Z', pastDay, '10:00:00'),
          market.dividend('Z', pastDay),
        ]),
      'that share put in a past composition': () =>
        this.correct('restate', composition(pastDay, { A: 100, B: 50, C: 20, Z: 10 })),
      'a close restated': () => this.correct('restate', ...market.closes(pastDay, [held])),
      'a close corrected forward': () => this.correct('forward', ...market.closes(pastDay, [held])),
      'a trade restated': () => this.correct('restate', market.trade('A', anyDay, '09:00:05')),
      'a fixing restated': () => this.correct('restate', market.rates(pastDay)[0]),
      'a missed split': () => this.correct('restate', market.split(anyDay)),
      'a missed suspension': () =>
        this.correct('restate', {
          type: 'PublicationSuspended',
          index: 'P',
          at: instant(anyDay, '10:30:00'),
          reason: 'A halt',
        }),
      'a fact cancelled': cancel('restate', ['PriceTraded', 'DividendAnnounced']),
      'a fact cancelled forward': cancel('forward', ['DividendAnnounced']),
      'a correction undone': cancel('restate', ['CorrectionMade']),
      'new controls': () => this.feed([market.controls()]),
      'controls by a correction': () => this.correct('restate', market.controls()),
      'a price accepted': () => this.feed([market.accepted(held, anyDay)]),
      'an acceptance or an ending cancelled': cancel('restate', ['PriceAccepted', 'IndexDiscontinued']),
      'an index discontinued': () => this.feed([market.discontinued(anyDay)]),
      'an ending that was missed': () => this.correct('restate', market.discontinued(pastDay)),
      'a share that moves its seat': () => this.feed([market.moved(anyDay)]),
      'a move that was missed': () => this.correct(market.pick(['restate', 'forward'] as const), market.moved(pastDay)),
      'a new index': () => this.feed([market.pick(LATER_INDICES)]),
      'an upgrade': async () =>
        this.ledger.upgrade?.({ treatment: market.pick(['forward', 'restate'] as const), reason: 'Newer rules' }),
      'a restatement of what no index reads': async () => {
        const { rules } = await this.ledger.status();
        const corrected = await this.correct('restate', ...market.closes(pastDay, ['Y']));
        if (rules !== 1 && this.isChecked) assert.deepEqual(Object.values(corrected.effects).flat(), []);
        return corrected;
      },
    };
    for (let count = this.random.between(1, 2); count > 0; count--) {
      const [name, step] = market.pick(Object.entries(mishaps));
      await this.step(name, step, ['invalid-input', 'incalculable']);
    }
  }

  /** Now and then an index is deferred, for a day or more. A suspect close is accepted. */
  private async close(through: string) {
    const { rules, indices } = await this.ledger.status();
    const deferred = indices.filter((each) => each.deferred).map(({ index }) => index);
    const defer = this.market.pick([[], [], deferred, [this.market.pick(indices).index]]).filter(() => rules !== 1);
    let request = { through, ...(defer.length > 0 && { defer, reason: 'Simulated' }) };
    if (defer.length > 0) this.told.push(`deferring ${defer}`);
    for (;;) {
      try {
        return await this.ledger.close(request);
      } catch (error) {
        if (!(error instanceof CloseStopped)) throw error;
        // A deferred index can be given a member without a price, which a later review then lacks.
        const isReviewStuck =
          error.problems[0].message.startsWith('W: There is no price for Z') && !request.defer?.includes('W');
        if (isReviewStuck) request = { through, defer: [...defer, 'W'], reason: 'Z has no price' };
        else if (error.suspects.length === 0) throw error;
        await this.feed(error.suspects.map(({ name, day }) => this.market.accepted(name, day)));
      }
    }
  }

  private async feed(facts: object[]) {
    await this.ledger.import({ facts });
    this.fed.push(facts);
  }

  private correct(treatment: 'restate' | 'forward', ...facts: object[]) {
    return this.ledger.correct({ facts, treatment, reason: 'Simulated' });
  }

  /** The publisher is kept from closing, so that a day may stay open past the next one's first mark. */
  private async mark(time: string) {
    const at = instant(this.today, time);
    this.clock.jumpTo(new Date(Date.parse(at) - 1_000).toISOString());
    const publisher = this.ledger.publish({ closeDelaySeconds: 10 * 86_400 }).subscribe((report) => {
      if (report.kind === 'published') this.live.push({ time: at, indices: report.levels.map(({ index }) => index) });
    });
    await this.clock.runTo(at);
    publisher.unsubscribe();
  }

  private async step(name: string, step: Step, refusals: string[] = []) {
    const { home, random } = this;
    this.told.push(`${this.today} ${name}`);
    if (random.between(0, 9) === 0) {
      await this.ledger.dispose();
      this.ledger = await home.open(this.clock, 'kept');
    }
    // As a user would: after a failed read, the same command again.
    if (random.between(0, 4) === 0) home.failRead(random.between(0, 8));
    const outcome = await step()
      .catch((error) => (error.code === 'storage' ? step() : Promise.reject(error)))
      .catch((error) => (refusals.includes(error.code) ? void this.told.push('refused') : Promise.reject(error)));
    home.failRead();
    if (this.isChecked) await this.check(outcome as Corrected | undefined);
  }

  private async check(corrected: Corrected | undefined) {
    const { ledger, live, market } = this;
    const { position } = await ledger.head();
    const [figures, last] = [await officialFigures(ledger, live), this.earlier.at(-1)];
    if (last && corrected?.treatment === 'restate' && corrected.id) {
      assertReported(last.figures, figures, corrected.effects);
      assert.deepEqual((await ledger.notice({ id: corrected.id })).effects, corrected.effects);
      assert.deepEqual((await ledger.diff({ since: last.position })).marks, corrected.effects.marks);
      const [, index, day] = market
        .pick([...last.figures.keys()].filter((name) => name.startsWith('close')))
        .split(' ');
      await assertMarksReported(ledger, index, day, last.position, corrected.effects);
    } else if (last) assertOnlyAdded(last.figures, figures);
    this.earlier.push({ position, marks: live.length, figures });

    const then = market.pick(this.earlier);
    const afresh = await this.home.open(this.clock, 'empty');
    try {
      assert.deepEqual(await officialFigures(afresh, live.slice(0, then.marks), then.position), then.figures);
      assert.deepEqual(await officialFigures(afresh, live), figures);
    } finally {
      await afresh.dispose();
    }
    await ledger.verify();
  }
}
