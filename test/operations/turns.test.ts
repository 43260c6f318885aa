import { setImmediate as nextTurn } from 'node:timers/promises';
import { Turns } from '../../libs/operations/writing/turns';

afterEach(() => jest.restoreAllMocks());

/** A writer that has stored groups of four writes, with so many events of another writer before each but the first. */
function afterGroups(othersBefore: number[], { apart = 0 } = {}) {
  const state = { now: 0, position: 0 };
  jest.spyOn(performance, 'now').mockImplementation(() => state.now);
  const waiting: { deadline?: number }[] = [{}, {}, {}, {}];
  const turns = new Turns(
    () => waiting as any,
    () => state.position,
  );
  for (const others of [0, ...othersBefore]) {
    state.now += apart;
    turns.noteStored((state.position += others), (state.position += 4), 1_000);
  }
  waiting.length = 1;
  const arrive = (write = {}) => (waiting.push(write), turns.noteChange());
  return { turns, state, arrive };
}

/** Whether it ends without waiting for a timer. */
const isAtOnce = (wait: Promise<unknown>) => Promise.race([wait.then(() => true), nextTurn(false)]);

describe('a writer', () => {
  it.each([
    ['is alone', [0, 0, 0], 0],
    ['is seldom overtaken', [0, 0, 9], 0],
    ['seldom writes', [9, 9, 9], 250],
  ])('that %s never waits', async (_, others, apart) => {
    const { turns } = afterGroups(others, { apart });
    const waits = Promise.all([turns.callersAreBack(), turns.rivalHasAppended()]);
    expect([turns.hasRival, await isAtOnce(waits)]).toEqual([false, true]);
  });

  it('beside a rival waits until as many writes are back as it answered, or for a moment', async () => {
    const { turns, arrive, state } = afterGroups([9, 0, 9]);
    const back = turns.callersAreBack();
    arrive();
    arrive();
    expect(await isAtOnce(back)).toBe(false);
    arrive();
    expect(await isAtOnce(back)).toBe(true);
    const later = afterGroups([9, 0, 9]);
    later.state.now = state.now + 50;
    expect(await isAtOnce(later.turns.callersAreBack())).toBe(true);
  });

  it('gives way until the rival has appended, and goes on if it does not', async () => {
    const { turns, state, arrive } = afterGroups([9, 9, 9]);
    await turns.rivalHasAppended();
    const appended = turns.rivalHasAppended();
    arrive();
    expect(await isAtOnce(appended)).toBe(false);
    state.position += 1;
    turns.noteChange();
    expect(await isAtOnce(appended)).toBe(true);
  });

  it('does not give way after a lull', async () => {
    const { turns, state } = afterGroups([9, 9, 9]);
    state.now += 100;
    expect(await isAtOnce(turns.rivalHasAppended())).toBe(true);
  });

  it('lets a live mark wait for nothing', async () => {
    const { turns, arrive } = afterGroups([9, 9, 9]);
    const waits = turns.callersAreBack().then(() => turns.rivalHasAppended());
    arrive({ deadline: 15_000 });
    expect(await isAtOnce(waits)).toBe(true);
  });
});
