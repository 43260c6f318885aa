import { setImmediate as nextTurn } from 'node:timers/promises';
import { Turns } from '../../libs/operations/writing/turns';

afterEach(() => jest.restoreAllMocks());

/** A writer that has stored three groups of four writes, with so many events of another writer before each. */
function afterGroups(othersBefore: number[]) {
  const time = { now: 0 };
  jest.spyOn(performance, 'now').mockImplementation(() => time.now);
  const waiting: { deadline?: number }[] = [{}, {}, {}, {}];
  const turns = new Turns(() => waiting as any);
  let head = 0;
  for (const others of [0, ...othersBefore]) turns.noteStored((head += others), (head += 4), 1_000);
  waiting.length = 1;
  const arrive = (write = {}) => (waiting.push(write), turns.noteArrival());
  return { turns, head, time, arrive };
}

/** Whether it ends without waiting for a timer. */
const isAtOnce = (wait: Promise<void>) => Promise.race([wait.then(() => true), nextTurn(false)]);

describe('a writer', () => {
  it.each([[[0, 0, 0]], [[0, 0, 9]]])('never waits when others append as seldom as %j', async (others) => {
    const { turns, head } = afterGroups(others);
    expect([await isAtOnce(turns.ready()), turns.givesWayAt(head)]).toEqual([true, false]);
  });

  it('beside a busy one waits until as many writes are back as it answered, or for a moment', async () => {
    const { turns, arrive, time } = afterGroups([9, 0, 9]);
    const ready = turns.ready();
    arrive();
    arrive();
    expect(await isAtOnce(ready)).toBe(false);
    arrive();
    expect(await isAtOnce(ready)).toBe(true);
    turns.noteStored(100, 104, 1_000);
    time.now += 50;
    expect(await isAtOnce(turns.ready())).toBe(true);
  });

  it('gives way twice at most, only until the other has appended, and not after a lull', () => {
    const { turns, head } = afterGroups([9, 9, 9]);
    expect([head + 1, head, head, head].map((position) => turns.givesWayAt(position))).toEqual([
      false,
      true,
      true,
      false,
    ]);
    const later = afterGroups([9, 9, 9]);
    later.time.now += 100;
    expect(later.turns.givesWayAt(later.head)).toBe(false);
  });

  it('lets a live mark wait for nothing', async () => {
    const { turns, head, arrive } = afterGroups([9, 9, 9]);
    const ready = turns.ready();
    arrive({ deadline: 15_000 });
    expect([await isAtOnce(ready), turns.givesWayAt(head)]).toEqual([true, false]);
  });
});
