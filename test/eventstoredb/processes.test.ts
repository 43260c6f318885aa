import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { EMPTY_HEAD } from '#ledger';
import { commit, draft, readAll } from '../ledger/store-behaviour';
import { scratchFolder } from '../support/folders';
import { serve, STAGED, storeAt, until } from './support';

const script = join(scratchFolder(), 'writer.js');

beforeAll(() => {
  // So the adapter and the client each have their own copy of gRPC, as they may when installed beside other packages.
  const external = ['@eventstore/db-client', 'better-sqlite3'];
  const entryPoints = [join(__dirname, 'writer-process.ts')];
  buildSync({ entryPoints, outfile: script, bundle: true, platform: 'node', external });
});

function writer(address: string, records: number) {
  const env = { ...process.env, NODE_PATH: join(__dirname, '../../node_modules') };
  return spawn(process.execPath, [script, address, `${records}`], { env, stdio: 'inherit', timeout: 30_000 });
}

describe('a writer in another process', () => {
  it('shows nothing and blocks nobody if it is killed half-way', async () => {
    const server = await serve();
    const store = await storeAt(server.address);
    const child = writer(server.address, Infinity);
    await until(() => server.calls.filter(({ stream }) => STAGED.test(stream)).length >= 3);
    expect(await store.head()).toEqual(EMPTY_HEAD);
    child.kill('SIGKILL');
    await once(child, 'exit');
    const written = await commit(store, draft('next'));
    expect(written[0].position).toBe(1);
    expect(await readAll(store)).toEqual(written);
  });

  it('ends by itself after closing, though a watch and a read were left open', async () => {
    const server = await serve({ nodes: 3 });
    server.inject('append', 'lose-reply', { skip: 2 });
    const child = writer(server.addressWith({ defaultDeadline: 600_000 }), 100);
    expect(await once(child, 'exit')).toEqual([0, null]);
    expect((await (await storeAt(server.address)).head()).position).toBe(100);
  });
});
