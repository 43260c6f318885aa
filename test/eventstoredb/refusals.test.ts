import type { Access } from '#ledger';
import { parseAddress } from '../../libs/ledger/eventstoredb/address';
import { channelOptionsOf } from '../../libs/ledger/eventstoredb/channel';
import { Connection } from '../../libs/ledger/eventstoredb/connection';
import { commit, draft, readAll } from '../ledger/store-behaviour';
import { jsonEvent } from './event-log';
import { IMPATIENT, largeDrafts, serve, STAGED, storageRefusal, storeAt, STREAM } from './support';
import type { TestServer } from './test-server';

describe('an address', () => {
  it('names the same ledger whatever its login, options and order of hosts', () => {
    const addresses = [
      'esdb://node-a,node-b:2114',
      'esdb://ledger:s3cret@Node-B:2114,node-a:2113/?TLS=false&stream=index-ledger&nodePreference=leader',
    ];
    expect(addresses.map((each) => parseAddress(each).description)).toEqual(
      Array(2).fill('esdb://node-a:2113,node-b:2114?stream=index-ledger'),
    );
    expect(parseAddress('esdb+discover://ledger:a%3Fb:c@d@cluster?stream=paris')).toMatchObject({
      description: 'esdb+discover://cluster:2113?stream=paris',
      credentials: { username: 'ledger', password: 'a?b:c@d' },
    });
  });

  it('turns keep-alive off with -1, and not into a timer that overflows to 1 ms', () => {
    const address = parseAddress('esdb://node?keepAliveInterval=-1&keepAliveTimeout=-1');
    expect(channelOptionsOf(address, address.hosts[0])).toMatchObject({
      'grpc.keepalive_time_ms': -1,
      'grpc.keepalive_timeout_ms': 2 ** 31 - 1,
    });
  });

  it.each([
    ['@node?straem=paris', 'Did you mean stream?'],
    ['@node?stream=$all', 'wrong value for stream'],
    ['@node?stream=', 'wrong value for stream'],
    ['@node?stream=a&stream=b', 'stream twice'],
    ['@node?tls=no', 'true or false'],
    ['@node?defaultDeadline=5s', 'whole number'],
    ['@node?tlsCAFile=missing.crt', 'missing.crt'],
    ['@node:99999', 'host and port'],
    ['@', 'host and port'],
    ['', 'host and port'],
    ['?x@node', 'cannot be read'],
    ['%@node', 'stray %'],
  ])('is refused, without its password, when it ends in "%s"', (ending, message) => {
    const parse = () => parseAddress(`esdb://ledger:s3cret${ending}`);
    expect(parse).toThrow(expect.objectContaining({ code: 'usage', message: expect.stringContaining(message) }));
    expect(parse).not.toThrow('s3cret');
  });
});

describe('a stream that cannot be trusted', () => {
  const newer = jsonEvent('RecordsCommitted', { format: 'index-ledger', version: 2 });

  it.each<[string, (server: TestServer) => unknown, RegExp]>([
    ['a newer format', ({ log }) => log.append(STREAM, 'any', [newer]), /format version 2.*Upgrade/],
    [
      'a foreign event',
      ({ log }) => log.append(STREAM, 'any', [jsonEvent('Paid', {})]),
      /did not write: event 4.*--salvage/,
    ],
    ['a deletion', ({ log }) => log.softDelete(STREAM), /lost history.*deleted/],
    ['a tombstone', ({ log }) => log.tombstoned.add(STREAM), /lost history.*deleted/],
    ['a truncation', ({ log }) => log.truncate(STREAM, 2), /lost history.*truncated.*--salvage/],
  ])('is refused after %s, in use and on opening, and is not written to', async (_, damage, message) => {
    const server = await serve();
    const store = await storeAt(server.address);
    await commit(store, draft('a'), draft('b'));
    damage(server);
    const { length } = server.log.events(STREAM);
    await expect(readAll(store)).rejects.toMatchObject(storageRefusal(message));
    for (const access of ['read', 'create'] as Access[]) {
      await expect(storeAt(server.address, access)).rejects.toMatchObject(storageRefusal(message));
    }
    expect(server.log.events(STREAM)).toHaveLength(length);
  });

  it("is refused if it is another application's", async () => {
    const server = await serve();
    server.log.append(STREAM, 'any', [jsonEvent('Ordered', {}), jsonEvent('Paid', {})]);
    await expect(storeAt(server.address)).rejects.toMatchObject(storageRefusal(/is not a ledger/));
  });

  it('is refused if a staged stream has gone', async () => {
    const server = await serve();
    const store = await storeAt(server.address);
    await commit(store, ...largeDrafts(3));
    server.log.softDelete([...server.log.streams.keys()].find((stream) => STAGED.test(stream))!);
    await expect(readAll(store)).rejects.toMatchObject(storageRefusal(/lost history: index-ledger-staged-/));
  });

  it('is refused if it goes back under a running process', async () => {
    const server = await serve();
    const store = await storeAt(server.address);
    await commit(store, draft('a'));
    server.log.events(STREAM).length = 1;
    await expect(store.head()).rejects.toMatchObject(storageRefusal(/gone back from event 2 to event 0.*--salvage/));
  });
});

describe('a server that cannot be used', () => {
  it.each([1, 3])('is refused when its %i node(s) are down', async (nodes) => {
    const server = await serve({ nodes });
    await Promise.all(server.nodes.map((node) => node.stop()));
    await expect(storeAt(server.addressWith(IMPATIENT))).rejects.toMatchObject(
      storageRefusal(
        RegExp(
          `cannot be reached\\. At ${server.nodes.map(({ port }) => `127.0.0.1:${port}`).join(' and at ')}, nothing listens`,
        ),
      ),
    );
  });

  it('is not hung up on for a slow ping when keepAliveTimeout is -1', async () => {
    const server = await serve({ delay: 200 });
    const drops = jest.spyOn(Connection.prototype as any, 'recover');
    await commit(await storeAt(server.addressWith({ keepAliveInterval: 2, keepAliveTimeout: -1 })), draft('a'));
    expect(drops).not.toHaveBeenCalled();
    drops.mockRestore();
  });

  it('is refused when it never answers', async () => {
    const server = await serve();
    server.inject('read', 'stall', { times: Infinity });
    await expect(storeAt(server.addressWith(IMPATIENT))).rejects.toMatchObject(storageRefusal(/no answer/));
  });
});
