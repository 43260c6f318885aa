import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { commit, draft, readAll } from '../ledger/store-behaviour';
import { serve, storeAt } from './support';
import { HOST } from './test-node';

// An append is sent event by event, and the server stores what it has when the request ends. So a client that gives up
// half-way must reset the request and never end it, or the stream would be left without its closing event.

const [PREFACE_BYTES, HEADER_BYTES] = [24, 9];
const [DATA, RESET, END_STREAM] = [0, 3, 1];
const DEADLINE_MS = 1_500;

interface Frame {
  request: string;
  type: number;
  flags: number;
}

/** Passes HTTP/2 on to a port, and shows each frame that the client sends. */
async function tapped(port: number, onFrame: (frame: Frame, toServer: Socket) => void) {
  let connections = 0;
  const tap = createServer({ noDelay: true }, (client) => {
    const [toServer, connection] = [connect({ port, host: HOST, noDelay: true }), ++connections];
    for (const socket of [client, toServer]) socket.on('error', () => undefined).unref();
    toServer.pipe(client);
    let [bytes, next] = [Buffer.alloc(0), PREFACE_BYTES];
    client.on('data', (chunk) => {
      toServer.write(chunk);
      bytes = Buffer.concat([bytes, chunk]);
      for (; next + HEADER_BYTES <= bytes.length; next += HEADER_BYTES + bytes.readUIntBE(next, 3)) {
        const request = `${connection}/${bytes.readUInt32BE(next + 5)}`;
        onFrame({ request, type: bytes[next + 3], flags: bytes[next + 4] }, toServer);
      }
    });
  });
  await once(tap.listen(0, HOST).unref(), 'listening');
  return tap;
}

it.each<[string, (toServer: Socket) => unknown]>([
  ['its own process stands still', () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, DEADLINE_MS)],
  ['the server stops reading', (toServer) => (toServer.cork(), setTimeout(() => toServer.uncork(), DEADLINE_MS + 300))],
  ['the way to the server is cut', (toServer) => toServer.destroy()],
])('an append that runs out of time half-way, because %s, is reset and sent again whole', async (_, holdUp) => {
  const server = await serve();
  const frames: Frame[] = [];
  let untilHeldUp = Infinity;
  const tap = await tapped(server.leader.port, (frame, toServer) => {
    frames.push(frame);
    if (frame.type === DATA && --untilHeldUp === 0) holdUp(toServer);
  });
  const { port } = tap.address() as AddressInfo;
  const store = await storeAt(`esdb://${HOST}:${port}?tls=false&defaultDeadline=${DEADLINE_MS}`);
  [frames.length, untilHeldUp] = [0, 10];
  const written = await commit(store, ...Array.from({ length: 200 }, () => draft('a'.repeat(1_000))));
  tap.close();

  const { request } = frames.filter(({ type }) => type === DATA)[9];
  const ofThatAppend = frames.filter((frame) => frame.request === request);
  expect(ofThatAppend.filter(({ type, flags }) => type === DATA && flags & END_STREAM)).toEqual([]);
  expect(ofThatAppend.at(-1)!.type).toBe(RESET);
  expect(await readAll(store)).toEqual(written);
});
