import { Random } from '#operations';
import { Lookout } from '../../libs/operations/writing/lookout';
import { closes, FRI, listed, MON, SMALL, trade, TUE } from '../support/facts';
import { SEEDS } from '../support/seeds';
import { ledgerAt, serve, stoppedTime, STREAM, tradeOfB, until } from './support';
import { FAULTS } from './test-server';

afterEach(() => jest.restoreAllMocks());

const TO_BECOME_RIVALS = 8;

async function twoMachines(defaultDeadline: number) {
  const server = await serve({ nodes: 3 });
  const address = server.addressWith({ defaultDeadline });
  const [one, other] = [await ledgerAt(address), await ledgerAt(address)];
  await one.import({ facts: SMALL });
  await one.close({ through: FRI });
  return { server, one, other };
}

/** Two writers that have found each other busy, and stay so however slow the machine is. */
async function rivals({ areDeaf = false } = {}) {
  const { server, one, other } = await twoMachines(600_000);
  stoppedTime();
  const ending = jest.spyOn(Lookout.prototype, 'end').mockImplementation(() => undefined);
  if (areDeaf) server.inject('subscribe', 'stall', { times: Infinity });
  let sent = 0;
  const takeTurns = async (writes: number) => {
    for (const last = sent + writes; sent < last;) {
      const { position } = await [one, other][sent % 2].import({ facts: [tradeOfB(++sent)] });
      if (!areDeaf && sent > TO_BECOME_RIVALS) await until(() => [one, other][sent % 2].projected === position);
    }
  };
  await takeTurns(TO_BECOME_RIVALS);
  await until(() => server.openReads.size === 2);
  server.calls.length = 0;
  return { server, one, other, ending, takeTurns, operations: () => server.calls.map(({ operation }) => operation) };
}

describe('two busy writers', () => {
  it("are sent each other's commits, and then make one call for each append", async () => {
    const { server, one, takeTurns, operations } = await rivals();
    await takeTurns(2);
    server.calls.length = 0;
    await takeTurns(20);
    expect(operations()).toEqual(Array(20).fill('append'));
    expect((await one.verify()).facts).toBe(SMALL.length + TO_BECOME_RIVALS + 22);
  });

  it('stop listening once they are busy no more', async () => {
    const { server, one, ending, takeTurns, operations } = await rivals();
    ending.mockRestore();
    await takeTurns(2);
    await until(() => server.openReads.size === 0);
    server.calls.length = 0;
    await one.import({ facts: [listed('C')] });
    expect(operations().slice(0, 2)).toEqual(['read', 'append']);
  });

  it('write nothing after an event that something else appended', async () => {
    const { server, one } = await rivals();
    server.log.append(STREAM, 'any', [{ ...server.log.events(STREAM)[0], id: 'stray', type: 'Clicked' }]);
    await expect(one.import({ facts: [listed('C')] })).rejects.toThrow('an event that index-ledger did not write');
    expect(server.log.events(STREAM).at(-1)!.type).toBe('Clicked');
  });
});

describe('a busy writer that has not heard of the last commit', () => {
  it('does not refuse what that commit allows', async () => {
    const { one, other } = await rivals({ areDeaf: true });
    await other.import({ facts: [listed('C')] });
    expect((await one.import({ facts: [trade('C', MON, '10:00:00', 5)] })).added).toBe(1);
  });

  it('does not store what that commit forbids', async () => {
    const { one, other } = await rivals({ areDeaf: true });
    await other.import({ facts: closes(MON, { A: 10.1, B: 20.1 }) });
    await one.status();
    await other.close({ through: MON });
    await expect(one.import({ facts: [listed('C'), ...closes(MON, { A: 10.2 })] })).rejects.toThrow('was refused');
    await other.import({ facts: closes(TUE, { A: 10.3 }) });
    await expect(one.import({ facts: closes(TUE, { A: 10.4 }) })).rejects.toThrow('was refused');
    expect((await one.verify()).facts).toBe(SMALL.length + TO_BECOME_RIVALS + 3);
  });

  it('does not store again what that commit stored, nor answer from before it', async () => {
    const { one, other } = await rivals({ areDeaf: true });
    const request = { key: 'once', fingerprint: 'same' };
    const { position } = await other.import({ facts: [tradeOfB(100)], request });
    expect(await one.import({ facts: [tradeOfB(100)], request })).toMatchObject({ position, replayed: true });
    await other.import({ facts: [tradeOfB(101)] });
    expect(await one.import({ facts: [tradeOfB(101)] })).toMatchObject({ added: 0, repeats: 1 });
    const last = await other.import({ facts: [tradeOfB(102)] });
    expect(await one.import({ facts: [tradeOfB(1)] })).toMatchObject({ added: 0, position: last.position });
  });

  it('holds an expected position to the real head', async () => {
    const { one, other } = await rivals({ areDeaf: true });
    const before = (await one.status()).position;
    const { position } = await other.import({ facts: [tradeOfB(100)] });
    await expect(one.import({ facts: [tradeOfB(101)], expectPosition: before })).rejects.toThrow(`${position}, not`);
    const { position: expectPosition } = await other.import({ facts: [tradeOfB(102)] });
    expect((await one.import({ facts: [tradeOfB(103)], expectPosition })).added).toBe(1);
  });
});

it.each(SEEDS)(
  'eight feeders on two machines have each write stored once through faults, with seed %i',
  async (seed) => {
    const [{ server, one, other }, random] = [await twoMachines(1_000), new Random(seed)];
    const faults = FAULTS.filter((fault) => fault !== 'deny');
    const sabotage = () => {
      const operation = (['append', 'append', 'read', 'subscribe'] as const)[random.between(0, 3)];
      if (random.between(0, 5) === 0) server.moveLeader();
      else server.inject(operation, faults[random.between(0, faults.length - 1)]);
    };
    const [FEEDERS, WRITES] = [8, 30];
    const feed = async (feeder: number) => {
      const positions = [];
      for (let number = feeder * WRITES; positions.length < WRITES; number++) {
        if (random.between(0, 19) === 0) sabotage();
        const write = { facts: [tradeOfB(number)], request: { key: `${number}`, fingerprint: 'same' } };
        // As a feeder would: after a failure, the same request to the other service.
        const send = (machine: number): Promise<{ position: number }> =>
          [one, other][machine % 2]
            .import(write)
            .catch((error) =>
              error.code === 'storage' && machine < feeder + 10 ? send(machine + 1) : Promise.reject(error),
            );
        positions.push((await send(feeder)).position);
      }
      return positions;
    };
    const acknowledged = (await Promise.all(Array.from({ length: FEEDERS }, (_, feeder) => feed(feeder)))).flat();
    server.heal();
    server.release();

    const auditor = await ledgerAt(server.address);
    const { rows } = await auditor.events({ types: ['RequestAccepted'], limit: 1_000 });
    expect(acknowledged.sort((a, b) => a - b)).toEqual(rows.map(({ position }) => position));
    for (const ledger of [auditor, one, other])
      expect((await ledger.verify()).facts).toBe(SMALL.length + FEEDERS * WRITES);
    expect(server.calls.filter(({ ids = [] }) => ids.length > 3).length).toBeGreaterThan(10);
  },
);
