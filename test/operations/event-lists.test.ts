import type { EventsQuery, IndexLedger } from '#operations';
import {
  closes,
  composition,
  defined,
  dividend,
  FRI,
  instant,
  listed,
  MON,
  SMALL,
  THU,
  trade,
  TUE,
  WED,
} from '../support/facts';
import { ledgerWith, refusalOf } from '../support/ledgers';

const WEEK = [...SMALL, ...[MON, TUE, WED].flatMap((day) => closes(day, { A: 11, B: 20 }))];
const RESTATE = { treatment: 'restate', reason: 'Recorded late' } as const;
const INDICATIVE = { type: 'LevelsMarkedIndicative', index: 'P', at: instant(MON, '10:00:00'), reason: 'Feed down' };

const typesOf = async (ledger: IndexLedger, query: EventsQuery) =>
  (await ledger.events(query)).rows.map(({ type }) => type);
const cancel = (id: string) => [{ type: 'FactCancelled', corrects: id }];

describe('the lists of events are complete', () => {
  it('finds by its type a decision that a correction added, and its cancellation', async () => {
    const ledger = await ledgerWith(WEEK, WED);
    await ledger.correct({ facts: [INDICATIVE], ...RESTATE });
    await ledger.correct({ facts: closes(TUE, { A: 12 }), ...RESTATE });
    await ledger.correct({ facts: cancel('correction-1.1'), ...RESTATE });
    expect(await typesOf(ledger, { types: [INDICATIVE.type] })).toEqual(['FactAdded', 'FactCancelled']);
    expect(await typesOf(ledger, { types: [INDICATIVE.type], index: 'G' })).toEqual([]);
    expect(await typesOf(ledger, { types: ['FactReplaced'] })).toEqual(['FactReplaced']);
  });

  it('finds by instrument a composition that a correction added', async () => {
    const ledger = await ledgerWith([...WEEK, listed('C'), ...closes(TUE, { C: 5 })], WED);
    await ledger.correct({ facts: [composition(TUE, { A: 100, C: 10 })], ...RESTATE });
    expect(await typesOf(ledger, { instrument: 'C', types: ['CompositionSet'] })).toEqual(['FactAdded']);
  });

  it('keeps a correction on the dates of its facts, the days restated and the day booked', async () => {
    const ledger = await ledgerWith([...WEEK, dividend('A', MON, '1')], WED);
    await ledger.correct({ facts: closes(TUE, { A: 12 }), ...RESTATE });
    await ledger.correct({ facts: [dividend('A', MON, '0.8')], treatment: 'forward', reason: 'Cut' });
    const on = async (day: string) =>
      (await ledger.events({ types: ['CorrectionMade'], from: day, to: day })).rows.map(({ id }) => id);
    expect([await on(FRI), await on(MON), await on(TUE), await on(THU)]).toEqual([
      [],
      ['correction-2'],
      ['correction-1'],
      ['correction-2'],
    ]);
  });

  it('finds a fact that a correction moved on its old date and its new one', async () => {
    const ledger = await ledgerWith([...WEEK, dividend('A', MON, '1', { id: 'paid' })], WED);
    await ledger.correct({ facts: [dividend('A', WED, '1', { corrects: 'paid' })], ...RESTATE });
    const on = (day: string) => typesOf(ledger, { types: ['FactReplaced'], from: day, to: day });
    expect([await on(MON), await on(TUE), await on(WED)]).toEqual([['FactReplaced'], [], ['FactReplaced']]);
  });

  it('keeps a proposal and its rejection on the dates that it was about', async () => {
    const ledger = await ledgerWith(WEEK, WED);
    const { id } = await ledger.proposals.propose({ facts: closes(TUE, { A: 12 }), ...RESTATE, actor: 'ana' });
    await ledger.proposals.reject({ id, actor: 'ben', reason: 'It was right' });
    expect(await typesOf(ledger, { stream: 'proposals', from: TUE, to: TUE })).toHaveLength(2);
    expect(await typesOf(ledger, { stream: 'proposals', to: MON })).toEqual([]);
  });

  it('finds the override of a review on any day of its month', async () => {
    const weighted = defined('W', 'performance', { universe: 'P', baseValue: '1000' });
    const skip = { type: 'ReviewOverridden', index: 'W', month: '2025-03', skip: true, reason: 'Thin market' };
    const ledger = await ledgerWith([...WEEK, weighted, skip]);
    const from = (day: string) => typesOf(ledger, { index: 'W', types: [skip.type], from: day });
    expect([await from('2025-03-21'), await from('2025-04-01')]).toEqual([[skip.type], []]);
  });

  it('keeps a refused import on the dates of its facts', async () => {
    const ledger = await ledgerWith(WEEK, WED);
    await refusalOf(ledger.import({ facts: closes(TUE, { NOBODY: 1 }) }));
    expect(await typesOf(ledger, { disregarded: true, from: TUE, to: TUE })).toEqual(['ImportRefused']);
    expect(await typesOf(ledger, { disregarded: true, from: WED })).toEqual([]);
  });

  it('counts cancelled and replaced input as disregarded, until the correction is undone', async () => {
    const ledger = await ledgerWith([...WEEK, { ...trade('A', MON, '10:00:00', 110), id: 'fat' }], WED);
    const why = async (query = {}) =>
      (await ledger.events({ disregarded: true, ...query })).rows.map(({ disregarded }) => disregarded);
    const { position } = await ledger.head();
    await ledger.correct({ facts: cancel('fat'), ...RESTATE });
    await ledger.correct({ facts: closes(TUE, { A: 12 }), ...RESTATE });
    expect((await why()).sort()).toEqual(['cancelled by correction-1', 'replaced by correction-2']);
    expect(await why({ from: MON, to: MON })).toEqual(['cancelled by correction-1']);
    expect([await why({ knownAt: position }), await why({ published: true })]).toEqual([[], []]);
    await ledger.correct({ facts: cancel('correction-2'), ...RESTATE });
    const { rows } = await ledger.events({ disregarded: true, from: TUE });
    expect(rows).toMatchObject([{ data: { fact: { price: '12' } }, disregarded: 'replaced by correction-3' }]);
  });

  it('gives every event once, in either order and page by page', async () => {
    const ledger = await ledgerWith(WEEK, TUE);
    await ledger.correct({ facts: closes(TUE, { A: 12, B: 21 }), ...RESTATE });
    await refusalOf(ledger.import({ facts: closes(TUE, { NOBODY: 1 }) }));
    const { position } = await ledger.close({ through: WED });
    const all = Array.from({ length: position }, (_, place) => place + 1);
    const paged: number[] = [];
    for (let next: number | null = position; next !== null;) {
      const page = await ledger.events({ newestFirst: true, toPosition: next, limit: 3 });
      paged.push(...page.rows.map((event) => event.position));
      next = page.next;
    }
    expect([(await ledger.events()).rows.map((event) => event.position), paged]).toEqual([all, all.toReversed()]);
  });
});
