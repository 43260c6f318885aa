import { join } from 'node:path';
import fc from 'fast-check';
import { type Draft, draftOfAdministration, draftOfFact } from '#events';
import { chainCommit, openStore } from '#ledger';
import type { IndexLedger } from '#operations';
import {
  closes,
  composition,
  defined,
  dividend,
  FRI,
  listed,
  MON,
  SMALL,
  split,
  THU,
  TUE,
  WED,
} from '../support/facts';
import { startOnFirstRules } from '../support/first-rules';
import { scratchFolder } from '../support/folders';
import { dispose, ledgerAt, ledgerWith, levelOf, refusalOf } from '../support/ledgers';

const FOUR_EYES = { type: 'ControlsSet', fourEyes: true, reason: 'Going live' };
const REBASING = { type: 'IndexRebased', index: 'P', afterCloseOf: TUE, factor: '2' };
const [ONE, OTHER] = [{ actor: 'one' }, { actor: 'other' }];

/** P is at 1050 on Monday, the last closed day: 100 A at 11 and 50 B at 20, over 2. */
const desk = (file?: string) => ledgerWith([...SMALL, ...closes(MON, { A: 11, B: 20 }), FOUR_EYES], MON, file);
const propose = (ledger: IndexLedger, ...facts: unknown[]) =>
  ledger.deciding.submit({ facts, reason: 'Board', ...ONE });

describe("a decision's preview", () => {
  it('shows the divisor that a new composition gives, and that no level moves', async () => {
    const ledger = await desk();
    const before = await ledger.head();
    const preview = await ledger.deciding.preview({ facts: [composition(TUE, { A: 100, B: 155 }), listed('A')] });
    // (1100 + 3100) ÷ 1050.
    expect(preview).toMatchObject({
      needsApproval: true,
      repeats: 1,
      from: TUE,
      through: WED,
      indices: [],
      effects: { divisors: [{ index: 'P', effective: WED, cause: 'composition', before: null, after: '4' }] },
    });
    expect(await ledger.head()).toEqual(before);
  });

  it('calculates a new index back to its base date, and leaves no trace of it in the cache', async () => {
    const ledger = await desk(join(scratchFolder(), 'ledger.db'));
    const facts = [defined('Q', 'market-cap', { baseValue: '100' }), composition(FRI, { A: 1 }, 'Q')];
    const { effects } = await ledger.deciding.preview({ facts });
    expect(effects.levels.map(({ index, day, after }) => [index, day, after])).toEqual([
      ['Q', FRI, '100.00'],
      ['Q', MON, '110.00'],
      ['Q', TUE, '110.00'],
    ]);
    await ledger.verify();
  });

  it('says what could no longer be calculated, what is switched off, and what is too far away', async () => {
    const ledger = await desk();
    const preview = (...facts: unknown[]) => ledger.deciding.preview({ facts });
    expect((await preview(listed('C'), composition(TUE, { A: 1, C: 1 }))).lacks).toMatchObject([
      { indices: expect.arrayContaining(['P']), message: expect.stringMatching(/\bC\b/) },
    ]);
    expect((await preview({ type: 'ControlsSet', reason: 'Off' })).warnings).toContain('This switches off four eyes.');
    expect((await preview({ ...REBASING, afterCloseOf: '2031-03-10' })).warnings.join()).toMatch(
      '2031-03-10 is too far',
    );
  });

  it('shows the price that an acceptance lets through', async () => {
    const ledger = await desk();
    await ledger.import({ facts: [{ ...FOUR_EYES, maxMovePercent: '25' }, ...closes(TUE, { A: 22, B: 20 })] });
    const warningsOf = async (instrument: string) =>
      (await ledger.deciding.preview({ facts: [{ type: 'PriceAccepted', instrument, date: TUE, reason: 'A bid' }] }))
        .warnings;
    expect((await warningsOf('A')).join()).toMatch('accepts A at 22.00, which is 100.00% from 11.00.');
    expect((await warningsOf('B')).join()).toMatch('is not suspect');
  });

  it('is what importing the facts then does', async () => {
    const day = fc.constantFrom(TUE, WED, THU);
    const count = fc.integer({ min: 1, max: 500 });
    const fact = fc.oneof(
      fc.tuple(day, count, count).map(([on, A, B]) => composition(on, { A, B })),
      day.map((afterCloseOf) => ({ ...REBASING, afterCloseOf })),
      day.map((on) => split('A', on)),
      day.map((on) => dividend('B', on, '2', { nature: 'special' })),
      day.map((afterCloseOf) => ({
        type: 'ConstituentRemoved',
        instrument: 'B',
        afterCloseOf,
        price: '5',
        reason: 'Bust',
      })),
    );
    const holds = async (facts: { type: string }[]) => {
      const ledger = await desk();
      await ledger.import({ facts: closes(TUE, { A: 12, B: 19 }) });
      const { effects, from, through } = await ledger.deciding.preview({ facts });
      const days = [TUE, WED, THU, '2025-03-14'].filter((at) => at >= from! && at <= through!);
      const history = () => Promise.all(days.flatMap((at) => ['P', 'G'].map((index) => ledger.level({ index, at }))));
      const before = await history();
      await ledger.import({ facts });
      const moved = (await history()).flatMap(({ index, time, level }, row) =>
        level === before[row].level ? [] : { index, day: time, before: before[row].level, after: level },
      );
      expect(new Set(effects.levels)).toEqual(new Set(moved));
      await dispose(ledger);
    };
    const distinct = fc.uniqueArray(fact, { minLength: 1, selector: ({ type }) => type });
    await fc.assert(fc.asyncProperty(distinct, holds), { numRuns: 25, seed: 13 });
  });
});

describe('under four eyes', () => {
  it.each([1, 2])('a decision counts only once another person has approved it, under rules %i', async (rules) => {
    const file = join(scratchFolder(), 'ledger.db');
    if (rules === 1) await startOnFirstRules(file);
    const ledger = await desk(file);
    expect(await propose(ledger, REBASING)).toMatchObject({ status: 'proposed', proposal: 'proposal-1', added: 0 });
    expect(await refusalOf(propose(ledger, REBASING))).toMatch('it waits as proposal-1');
    expect(await refusalOf(ledger.deciding.approve({ id: 'proposal-1', ...ONE }))).toMatch('someone else');
    expect(await levelOf(ledger, 'P', WED)).toBe('1050.00');
    const shown = await ledger.deciding.previewOf({ id: 'proposal-1' });
    await ledger.deciding.approve({ id: 'proposal-1', ...OTHER });
    expect(await levelOf(ledger, 'P', WED)).toBe(shown.indices.find(({ index }) => index === 'P')!.after);
    expect(await levelOf(ledger, 'P', WED)).not.toBe('1050.00');
    await ledger.close({ through: WED, allowNoPrices: true });
    expect(await ledger.deciding.previewOf({ id: 'proposal-1' })).toEqual(shown);
    expect((await ledger.events({ types: ['IndexRebased'] })).rows).toMatchObject([
      { actor: 'other', source: 'proposal-1' },
    ]);
    expect((await ledger.proposals.list({ knownAt: shown.position })).rows).toMatchObject([{ status: 'open' }]);
    await ledger.verify();
  });

  it('other facts are stored at once, unless a second person is asked for', async () => {
    const ledger = await desk();
    expect(await propose(ledger, split('A', WED))).toMatchObject({ status: 'stored', added: 1 });
    expect(await propose(ledger, split('A', WED), SMALL[2])).toMatchObject({ status: 'unchanged' });
    const asked = { facts: [split('B', WED)], propose: true, ...ONE };
    expect(await refusalOf(ledger.deciding.submit(asked))).toMatch('needs a reason');
    expect(await ledger.deciding.submit({ ...asked, reason: 'Unsure' })).toMatchObject({ status: 'proposed' });
    expect(await refusalOf(propose(ledger, REBASING, ...closes(TUE, { A: 1 })))).toMatch(/line 2.*no decision/);
    expect(await refusalOf(propose(ledger, REBASING, { ...REBASING, factor: '3' }))).toMatch(/line 2.*conflicts/);
  });

  it('the controls can be switched off, and on again in the same words, only by two people', async () => {
    const ledger = await desk();
    const isOn = async () => (await ledger.standing()).controls?.fourEyes ?? false;
    for (const id of ['proposal-1', 'proposal-2']) {
      await ledger.deciding.submit({ facts: [{ type: 'ControlsSet', reason: 'Off' }], ...ONE });
      expect(await isOn()).toBe(true);
      await ledger.deciding.approve({ id, ...OTHER });
      expect(await isOn()).toBe(false);
      expect(await propose(ledger, FOUR_EYES)).toMatchObject({ status: 'stored' });
    }
    await ledger.verify();
  });

  it('a proposal that the ledger has overtaken cannot be approved', async () => {
    const ledger = await desk();
    await propose(ledger, REBASING);
    await propose(ledger, composition(THU, { A: 1 }), listed('C'));
    await ledger.close({ through: WED, allowNoPrices: true });
    await ledger.import({ facts: [listed('C')] });
    expect(await refusalOf(ledger.deciding.approve({ id: 'proposal-1', ...OTHER }))).toMatch(/no longer[^]*is closed/);
    expect(await refusalOf(ledger.deciding.approve({ id: 'proposal-2', ...OTHER }))).toMatch('holds 1 of its facts');
  });

  it('a proposal of either kind is ended once: withdrawn by its proposer, or rejected by another', async () => {
    const ledger = await desk();
    await propose(ledger, REBASING);
    await ledger.proposals.propose({ treatment: 'restate', reason: 'Wrong', facts: closes(MON, { A: 12 }), ...ONE });
    await propose(ledger, composition(TUE, { A: 1 }));
    for (const id of ['proposal-1', 'proposal-2']) {
      expect(await refusalOf(ledger.proposals.withdraw({ id, ...OTHER }))).toMatch('Only one, who proposed');
      await ledger.proposals.withdraw({ id, ...ONE });
      expect(await refusalOf(ledger.proposals.reject({ id, reason: 'No', ...OTHER }))).toMatch('was withdrawn by one');
    }
    expect((await ledger.standing()).waiting.map(({ id }) => id)).toEqual(['proposal-3']);
    await ledger.proposals.reject({ id: 'proposal-3', reason: 'No', ...OTHER });
    expect((await ledger.proposals.list()).rows.map(({ kind, status }) => `${kind} ${status}`)).toEqual([
      'decision withdrawn',
      'correction withdrawn',
      'decision rejected',
    ]);
    expect([await levelOf(ledger, 'P', MON), await levelOf(ledger, 'P', WED)]).toEqual(['1050.00', '1050.00']);
    await ledger.verify();
  });
});

describe('verify, given a commit whose hashes are sound', () => {
  const event = (fields: object, stream = 'proposals') => draftOfAdministration(fields as any, stream);
  const ending = (type: string, more = {}) =>
    event({ type, id: 'proposal-1.decision', proposal: 'proposal-1', ...more });
  const fact = (value: object, line = 1) => draftOfFact(value as any, 'proposal-1', line);
  const proposed = (more: object) =>
    event({
      type: 'DecisionProposed',
      id: 'proposal-2',
      reason: 'Board',
      lines: [split('A', WED)],
      files: [],
      ...more,
    });
  const verified = (more: object) =>
    event(
      { type: 'VerificationRecorded', outcome: 'passed', through: 0, hash: '0'.repeat(64), ...more },
      'verifications',
    );
  const key = (more: object) =>
    event({ type: 'ApiKeyIssued', name: 'feed', roles: ['feeder'], sha256: 'a'.repeat(64), ...more }, 'keys');
  const APPROVAL = [fact(REBASING), ending('DecisionApproved')];
  const SOON = '2030-01-01T00:00:00.000Z';

  async function verifyWith(actor: string, ...commits: Draft[][]) {
    const file = join(scratchFolder(), 'ledger.db');
    const ledger = await desk(file);
    await ledger.keys.create({ name: 'feed', roles: ['feeder'] });
    await propose(ledger, REBASING);
    await dispose(ledger);
    const store = await openStore(file, 'write');
    for (const drafts of commits) {
      const head = await store.head();
      await store.append(head.position, chainCommit(head, drafts, actor, 0));
    }
    await store.close();
    return (await ledgerAt(file)).verify();
  }

  it.each([
    ['an approval', 'other', APPROVAL],
    ['a rejection', 'other', [ending('DecisionRejected', { reason: 'No' })]],
    ['a withdrawal', 'one', [ending('ProposalWithdrawn')]],
    ['a proposal', 'one', [proposed({})]],
    ['a verification', 'one', [verified({})]],
    ['a rotation', 'one', [key({ overlapUntil: SOON })]],
  ])('passes %s as the ledger makes it', (_, actor, drafts) => verifyWith(actor, drafts));

  it.each<[string, string, ...Draft[][]]>([
    ['a self-approval', 'one', APPROVAL],
    ['an approval of another factor', 'other', [fact({ ...REBASING, factor: '3' }), APPROVAL[1]]],
    ['an approval of one fact more', 'other', [APPROVAL[0], fact(split('A', WED), 2), APPROVAL[1]]],
    ['an approval of no facts', 'other', [APPROVAL[1]]],
    ['an approval after a rejection', 'other', [ending('DecisionRejected', { reason: 'No' })], APPROVAL],
    ['a self-rejection', 'one', [ending('DecisionRejected', { reason: 'No' })]],
    ['a rejection of the wrong kind', 'other', [ending('CorrectionRejected', { reason: 'No' })]],
    ["a withdrawal of another's proposal", 'other', [ending('ProposalWithdrawn')]],
    ['a proposal of a late fact', 'one', [proposed({ lines: [split('A', MON)] })]],
    ['a proposal under a used id', 'one', [proposed({ id: 'proposal-1' })]],
    ['a proposal without a reason', 'one', [proposed({ reason: undefined })]],
  ])('fails %s', async (_, ...forged) => {
    await expect(verifyWith(...forged)).rejects.toMatchObject({ code: 'verification-failed', rule: 'four-eyes' });
  });

  it.each([
    ['a verification of a head that never was', verified({ hash: 'b'.repeat(64) }), 'record'],
    ['a verification of the future', verified({ through: 9_999 }), 'record'],
    [
      'a failure that is called a pass',
      verified({ failure: { position: 1, rule: 'chain', what: 'broken' } }),
      'record',
    ],
    ['a second key under one name', key({}), 'keys'],
    ['a rotation that gains a role', key({ overlapUntil: SOON, roles: ['feeder', 'approver'] }), 'keys'],
    ['a rotation of no key', key({ overlapUntil: SOON, name: 'other' }), 'keys'],
    ['an expiry that is no instant', key({ name: 'other', expiresAt: 'never' }), 'keys'],
  ])('fails %s', async (_, draft, rule) => {
    await expect(verifyWith('one', [draft])).rejects.toMatchObject({ code: 'verification-failed', rule });
  });
});
