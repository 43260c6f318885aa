import { join } from 'node:path';
import { type IndexLedger, STANDARD_CONTROLS } from '#operations';
import {
  closes,
  composition,
  defined,
  dividend,
  FRI,
  instant,
  listed,
  MON,
  observedLevel,
  rate,
  SMALL,
  split,
  trade,
  TUE,
} from '../support/facts';
import { startOnFirstRules } from '../support/first-rules';
import { scratchFolder } from '../support/folders';
import { dispose, FakeClock, ledgerAt, ledgerWith, levelOf, refusalOf } from '../support/ledgers';
import { forge, replace } from '../support/tampering';
import { publishing } from './publishing';

const controls = (terms: object = STANDARD_CONTROLS) => ({ type: 'ControlsSet', ...terms, reason: 'A test' });
const accepted = (instrument: string, date: string) => ({ type: 'PriceAccepted', instrument, date, reason: 'Real' });
const monday = (time: string) => instant(MON, time);
const OPENING = [trade('A', MON, '09:00:01', 10), trade('B', MON, '09:00:01', 20)];
const future = (day: string, time: string, price: string) => ({
  type: 'FutureTraded',
  product: 'F',
  month: '2025-03',
  at: instant(day, time),
  price,
});
const EXT = [
  defined('X', 'ext', { underlying: 'P', product: 'F' }),
  ...['EURIBOR_1W', 'EURIBOR_1M'].map((name) => rate(name, '2025-03-06', '0')),
  future(FRI, '17:00:00', '1000'),
];

async function statuses(ledger: IndexLedger, index: string, ...times: string[]) {
  const levels = await Promise.all(times.map((time) => ledger.level({ index, at: monday(time) })));
  return levels.map(({ status }) => status);
}

/** Closed through Friday, and publishing from `from` on Monday. */
async function liveDesk(more: object[], from = '09:00:00', file?: string) {
  const clock = new FakeClock(monday(from));
  const ledger = await ledgerWith([...SMALL, ...more], FRI, file, { clock });
  const live = publishing(ledger);
  const at = async (time: string, ...facts: object[]) => {
    await clock.runTo(monday(time));
    if (facts.length > 0) await ledger.import({ facts });
  };
  return { ledger, live, clock, at };
}

describe('setting the controls', () => {
  it('keeps every change, and answers as of a position', async () => {
    const ledger = await ledgerWith(SMALL);
    const { position: before } = await ledger.head();
    const { position: on } = await ledger.setControls({ maxMovePercent: '10', reason: 'On' });
    await ledger.setControls({ reason: 'Off' });
    const inForce = async (knownAt?: number) => (await ledger.status({ knownAt })).controls?.maxMovePercent;
    expect([await inForce(before), await inForce(on), await inForce()]).toEqual([undefined, '10', undefined]);
    expect((await ledger.controls()).history.map(({ reason, actor }) => [reason, actor])).toEqual([
      ['On', 'tester'],
      ['Off', 'tester'],
    ]);
  });

  it('takes the same words again after a change, but not as part of an old file', async () => {
    const [on, off] = [controls(), controls({})];
    const ledger = await ledgerWith([...SMALL, on]);
    const added = async (...facts: object[]) => [
      (await ledger.import({ facts })).added,
      (await ledger.status()).controls !== null,
    ];
    expect(await added(on)).toEqual([0, true]);
    expect(await added(off)).toEqual([1, false]);
    expect(await added(...SMALL, on)).toEqual([0, false]);
    expect(await added(on)).toEqual([1, true]);
    expect(await added(on)).toEqual([0, true]);
    await ledger.verify();
  });

  it('lets no correction of them reach back', async () => {
    const ledger = await ledgerWith([...SMALL, { ...controls(), id: 'first' }, ...OPENING], MON);
    const { effects } = await ledger.correct({
      facts: [{ type: 'FactCancelled', corrects: 'first' }],
      treatment: 'restate',
      reason: 'Never wanted',
    });
    expect([Object.values(effects).flat(), (await ledger.status()).controls]).toEqual([[], null]);
    expect(await statuses(ledger, 'P', '12:00:00')).toEqual(['indicative']);
    await ledger.verify();
  });
});

describe('a suspect price', () => {
  // B closed at 20. Split 2 for 1, less a dividend of 2, that is 8, and 25% of 8 is 2.
  it.each([
    ['10', false],
    ['10.01', true],
    ['6', false],
    ['5.99', true],
  ])('is measured from the close after the split and the dividend: %s is %s', async (price, isSuspect) => {
    const facts = [controls(), split('B', MON), dividend('B', MON, '2'), ...closes(MON, { A: 10, B: price })];
    const { suspects } = await (await ledgerWith([...SMALL, ...facts], FRI)).status();
    expect(suspects.map(({ name, reference }) => [name, reference])).toEqual(isSuspect ? [['B', '8.00']] : []);
  });

  it('makes marks indicative, those of derived indices too, until it is accepted', async () => {
    const { ledger, live, at } = await liveDesk([controls(), ...OPENING]);
    await at('09:00:31', trade('A', MON, '09:00:31', 4));
    await at('09:01:01');
    expect((await ledger.status()).indices.map(({ flags }) => flags)).toEqual([['suspect-price'], ['suspect-price']]);
    await at('09:01:02', accepted('A', MON));
    await at('09:01:15');
    expect(await statuses(ledger, 'G', '09:00:30', '09:00:45', '09:01:00', '09:01:15')).toEqual([
      'live',
      'indicative',
      'indicative',
      'live',
    ]);
    expect(live.of('suspect')).toMatchObject([
      { at: monday('09:00:45'), name: 'A', movePercent: '-60.00', indices: ['P'] },
    ]);
    expect(live.of('cleared')).toMatchObject([{ at: monday('09:01:15'), doubt: 'suspect', name: 'A' }]);
    const { tree, events } = await ledger.explain({ index: 'G', at: monday('09:00:45') });
    const [cause] = tree.inputs!;
    expect(cause.label).toMatch(/A on 2025-03-10 is suspect: 4.00 is 60.00% below .* 10.00. The controls allow 25%/);
    expect(cause.events!.map((position) => events.find((each) => each.position === position)!.type)).toEqual([
      'PriceTraded',
      'ControlsSet',
    ]);
    await ledger.verify();
  });

  it('puts off the official opening, which comes once even if the trade is then cancelled', async () => {
    const { ledger, at } = await liveDesk([controls(), { ...trade('A', MON, '09:00:02', 100), id: 'bad' }, ...OPENING]);
    await at('09:00:31', trade('A', MON, '09:00:31', 11));
    await at('09:01:00');
    const times = ['09:00:15', '09:00:30', '09:00:45', '09:01:00'];
    expect(await statuses(ledger, 'G', ...times)).toEqual(['indicative', 'indicative', 'opening', 'live']);
    await ledger.correct({
      facts: [{ type: 'FactCancelled', corrects: 'bad' }],
      treatment: 'restate',
      reason: 'Busted',
    });
    expect(await statuses(ledger, 'G', ...times)).toEqual(['pre-opening', 'pre-opening', 'opening', 'live']);
    await ledger.verify();
  });

  it('puts off the opening of marks that were not published live too', async () => {
    const facts = [controls(), trade('A', MON, '09:00:02', 100), trade('A', MON, '09:00:31', 11), ...OPENING];
    const ledger = await ledgerWith([...SMALL, ...facts], MON);
    const { rows } = await ledger.history({ indices: ['G'], intraday: true });
    expect(rows.slice(0, 5).map(({ status }) => status)).toEqual([
      'pre-opening',
      'indicative',
      'indicative',
      'opening',
      'live',
    ]);
  });

  it('does not open an index again when the controls come after its opening', async () => {
    const { ledger, at } = await liveDesk([trade('A', MON, '09:00:02', 4), ...OPENING]);
    await at('09:00:31', controls());
    await at('09:00:46', trade('A', MON, '09:00:46', 10));
    await at('09:01:00');
    expect(await statuses(ledger, 'P', '09:00:15', '09:00:45', '09:01:00')).toEqual(['opening', 'indicative', 'live']);
  });

  it("stays in the next day's marks while its own day is held", async () => {
    const facts = [controls(), ...closes(MON, { A: 100, B: 20 }), trade('B', TUE, '09:00:01', 20)];
    const ledger = await ledgerWith([...SMALL, ...facts], FRI);
    expect(await ledger.level({ index: 'P', at: instant(TUE, '09:01:00') })).toMatchObject({
      level: '5500.00',
      status: 'indicative',
    });
  });

  it('holds the close until it is corrected, and leaves the days before it closed', async () => {
    const ledger = await ledgerWith([...SMALL, controls(), ...closes(MON, { A: 100, B: 20 })]);
    expect(await refusalOf(ledger.close({ through: MON }))).toMatch(/900.00% above[^]*accept A --date 2025-03-10/);
    expect(await ledger.status()).toMatchObject({
      lastClosed: FRI,
      lacks: [{ kind: 'suspect-price', indices: ['P'] }],
    });
    await ledger.correct({ facts: closes(MON, { A: 11 }), treatment: 'forward', reason: 'A slipped key' });
    expect((await ledger.close({ through: MON })).levels[0]).toEqual({ index: 'P', level: '1050.00' });
  });

  it.each([
    [
      'a share that enters after the close',
      'Z',
      [listed('Z'), ...closes(FRI, { Z: 5 }), ...closes(MON, { Z: 50 }), composition(MON, { A: 1, Z: 1 })],
    ],
    ['an observed level', 'O', [defined('O', 'observed'), observedLevel('O', FRI, 500), observedLevel('O', MON, 50)]],
    ['a future', 'F', [...EXT, future(MON, '17:00:00', '10000')]],
  ])('is found in %s, and accepted by that name', async (_, name, facts) => {
    const ledger = await ledgerWith([...SMALL, controls(), ...closes(MON, { A: 10, B: 20 }), ...facts], FRI);
    await expect(ledger.close({ through: MON })).rejects.toMatchObject({ day: MON, suspects: [{ name }] });
    await ledger.acceptPrices({ names: [name], date: MON, reason: 'Real' });
    expect((await ledger.close({ through: MON })).days).toBe(1);
    await ledger.verify();
  });

  it("is not found in the Compiler's removal price", async () => {
    const removal = { type: 'ConstituentRemoved', instrument: 'A', afterCloseOf: MON, price: '0', reason: 'Bankrupt' };
    const ledger = await ledgerWith([...SMALL, controls(), removal, ...closes(MON, { B: 20 })], MON);
    expect(await levelOf(ledger, 'P', MON)).toBe('500.00');
  });

  it('is found under rules 1 too', async () => {
    const file = join(scratchFolder(), 'ledger.db');
    await startOnFirstRules(file);
    const ledger = await ledgerWith([...SMALL, controls(), trade('A', MON, '09:00:01', 100)], FRI, file);
    expect((await ledger.level({ index: 'G', at: monday('09:01:00') })).flags).toEqual([
      'provisional',
      'suspect-price',
    ]);
  });
});

describe('a quiet feed', () => {
  it('makes marks indicative from the limit on, until any constituent is heard of', async () => {
    const { ledger, live, at } = await liveDesk([controls({ staleAfterSeconds: 59 }), ...OPENING]);
    await at('09:01:16');
    expect((await ledger.status()).feeds).toEqual([
      { index: 'P', day: MON, lastHeard: monday('09:00:01'), quiet: true },
    ]);
    await at('09:01:17', trade('B', MON, '09:01:17', 20));
    await at('09:01:30');
    expect(await statuses(ledger, 'G', '09:00:45', '09:01:00', '09:01:15', '09:01:30')).toEqual([
      'live',
      'indicative',
      'indicative',
      'live',
    ]);
    expect([live.of('quiet'), live.of('cleared')]).toMatchObject([
      [{ at: monday('09:01:00'), index: 'P' }],
      [{ at: monday('09:01:30'), name: 'P' }],
    ]);
    const { flags, tree } = await ledger.explain({ index: 'G', at: monday('09:01:00') });
    expect([flags, tree.inputs![0].label]).toEqual([
      ['provisional', 'published-live', 'stale-price'],
      expect.stringContaining('feed of P is quiet'),
    ]);
  });

  it("counts from each index's own open, and EXT has a feed of its own", async () => {
    const ledger = await ledgerWith([...SMALL, ...EXT, controls(), future(MON, '09:04:00', '1000')], FRI);
    expect(await statuses(ledger, 'P', '09:04:45', '09:05:00')).toEqual(['pre-opening', 'indicative']);
    expect(await statuses(ledger, 'X', '08:04:45', '08:05:00', '09:05:00')).toEqual(['live', 'indicative', 'live']);
  });
});

describe('waiting for the official closes', () => {
  it('holds the automatic close, and says for what', async () => {
    const { ledger, live, at } = await liveDesk([controls(), ...OPENING], '17:39:00');
    await at('17:42:00', ...closes(MON, { A: 9 }));
    expect((await ledger.status()).awaits).toEqual([{ day: MON, input: 'price', name: 'B', indices: ['P'] }]);
    await at('17:43:00', ...closes(MON, { B: 18 }));
    await at('17:43:15');
    expect(live.of('held').map(({ message }) => /close yet for (.*?)\./.exec(message)![1])).toEqual(['A, B', 'B']);
    expect([live.of('problem'), live.of('closed').length, await levelOf(ledger, 'P', MON)]).toEqual([[], 1, '900.00']);
  });

  it('lets an operator close without them, with a warning', async () => {
    const ledger = await ledgerWith([...SMALL, controls(), ...OPENING, ...closes(MON, { A: 9 })], FRI);
    expect((await ledger.close({ through: MON })).warnings).toEqual([
      expect.stringMatching(/no official close yet for B/),
    ]);
  });
});

describe('verify holds the ledger to the controls then in force', () => {
  const tighten = replace('"90"', '"25"', "type = 'ControlsSet'");
  const loose = { ...controls({ maxMovePercent: '90' }), id: 'loose' };

  async function verdictAfter(ledger: IndexLedger, file: string, sql: string) {
    await ledger.verify();
    await dispose(ledger);
    forge(file, sql);
    return refusalOf((await ledgerAt(file)).verify());
  }

  it('in a close', async () => {
    const file = join(scratchFolder(), 'ledger.db');
    const ledger = await ledgerWith([...SMALL, loose, ...closes(MON, { A: 4, B: 20 })], MON, file);
    expect(await verdictAfter(ledger, file, tighten)).toMatch(/2025-03-10 was closed against the controls/);
  });

  it('in a mark', async () => {
    const file = join(scratchFolder(), 'ledger.db');
    const { ledger, live, at } = await liveDesk([loose, ...OPENING, trade('A', MON, '09:00:02', 4)], '09:00:10', file);
    await at('09:00:15');
    live.stop();
    expect(await verdictAfter(ledger, file, tighten)).toMatch(/LevelsPublished .* does not follow/);
  });

  it('and not to later ones', async () => {
    const ledger = await ledgerWith([...SMALL, ...closes(MON, { A: 4, B: 20 })], MON);
    await ledger.import({ facts: [controls()] });
    expect((await ledger.verify()).closedDays).toBe(2);
  });
});
