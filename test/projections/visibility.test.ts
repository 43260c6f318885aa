import { Chronicle, cutoffAt } from '../../libs/projections/known/chronicle';
import { type IndexStart, type Standpoint, Visibility } from '../../libs/projections/known/visibility';
import { MON, THU, TUE, WED } from '../support/facts';

/** Monday closes at 10, Tuesday at 20, Tuesday is restated at 30, and Wednesday closes at 40. An upgrade comes at 50. */
function chronicleOf(start: 1 | 2, upgrade?: 'forward' | 'restate') {
  const chronicle = new Chronicle();
  const close = (day: string, position: number) =>
    chronicle.addDay({ type: 'DayClosed', day, position, cutoff: cutoffAt(position - 1) });
  if (start === 2) chronicle.adoptions.push({ position: 0, rules: 2, treatment: 'forward' });
  close(MON, 10);
  close(TUE, 20);
  chronicle.revisions.push(chronicle.revisionAt(30, 'restatement', TUE));
  close(WED, 40);
  if (upgrade) chronicle.adoptions.push({ position: 50, rules: 2, treatment: upgrade });
  return chronicle;
}

const from = (standpoint: Standpoint, chronicle = chronicleOf(2), indices: IndexStart[] = []) =>
  new Visibility(chronicle, standpoint, () => indices);

const viewOf = (visibility: Visibility, day: string, figure: 'close' | 'mark' = 'close') =>
  visibility.view(visibility.cutoff(day), visibility.widenedTo(day, figure));

describe('what a day may see', () => {
  it.each([
    ['a closed day stops before its close', { position: 60 }, MON, 9],
    ['a restated day keeps its cutoff', { position: 60 }, TUE, 19],
    ['an open day sees all', { position: 60 }, THU, 60],
    ['a day that was open then saw all there was', { position: 15 }, TUE, 15],
    [
      'an open day sees a supposed correction',
      { position: 60, supposed: { treatment: 'forward', end: 63, from: MON } },
      THU,
      63,
    ],
    ['the day before a live mark is as the mark saw it', { position: 60, seenBy: cutoffAt(35) }, WED, 35],
  ] as const)('%s', (_, standpoint, day, cutoff) => {
    expect(viewOf(from(standpoint), day)).toEqual({ cutoff, widenedTo: cutoff, rules: 2 });
  });

  it.each([
    ['forward', 8, true],
    ['forward', 12, false],
    ['restate', 8, true],
    ['restate', 31, true],
  ] as const)('Monday and a %s line at %i: %s', (treatment, position, isSeen) => {
    const visibility = from({ position: 60 });
    expect(visibility.sees({ position, treatment, madeAt: position - 1 }, viewOf(visibility, MON))).toBe(isSeen);
  });

  it.each([
    [undefined, MON, 'close', 9, 1],
    [undefined, MON, 'mark', 30, 1],
    [undefined, TUE, 'close', 30, 1],
    [undefined, THU, 'close', 60, 1],
    ['forward', TUE, 'close', 30, 1],
    ['forward', THU, 'close', 60, 2],
    ['restate', MON, 'mark', 9, 2],
    ['restate', TUE, 'close', 19, 2],
  ] as const)(
    'in a ledger begun on rules 1, upgraded %s, %s for its %s sees to %i under rules %i',
    (upgrade, day, figure, widenedTo, rules) => {
      expect(viewOf(from({ position: 60 }, chronicleOf(1, upgrade)), day, figure)).toMatchObject({ widenedTo, rules });
    },
  );

  it('an index defined after its base date closed waits, and then keeps the cutoff of its back-calculation', () => {
    const chronicle = chronicleOf(2);
    chronicle.addDay({ type: 'DayBackCalculated', day: MON, position: 55, cutoff: cutoffAt(54) }, ['N']);
    const at = (position: number) =>
      from({ position }, chronicle, [{ index: 'N', baseDate: MON, origin: 45, isFromCorrection: false }]);
    expect([at(50).pending, at(50).cutoff(MON, 'N')]).toEqual([['N'], 50]);
    expect([at(60).pending, at(60).cutoff(MON, 'N'), at(60).cutoff(MON, 'P')]).toEqual([[], 54, 9]);
  });

  it.each([
    [15, TUE, true],
    [5, MON, false],
    [35, WED, false],
  ])('a live mark at %i on %s can be reached by the restatement: %s', (cutoff, day, isReached) => {
    expect(from({ position: 60 }).isRestatedSince(cutoffAt(cutoff), day)).toBe(isReached);
  });
});
