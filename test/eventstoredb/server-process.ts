import { startTestServer } from './test-server';

// Run by bench/cluster.ts: three nodes in a process of their own, which answers each message with the calls so far.

async function main() {
  const server = await startTestServer({ nodes: 3 });
  process.on('message', (order) => {
    if (order === 'stall staging') server.inject('append', 'stall', { stream: /-staged-/ });
    process.send!({ calls: server.calls.length, stalled: server.stalled.length });
  });
  process.on('disconnect', () => process.exit());
  process.send!(server.address);
}

void main();
