import { openStore, chainCommit } from '#ledger';
import { draft } from '../ledger/store-behaviour';

// Run by processes.test.ts: it watches, appends so many large records, starts a read, and closes the store.

async function main([address, count]: string[]) {
  const store = await openStore(address, 'create');
  store.watch(() => undefined);
  function* drafts() {
    for (let made = 0; made < Number(count); made += 1) yield draft('x'.repeat(100_000));
  }
  const head = await store.head();
  await store.append(head.position, chainCommit(head, drafts(), 'tester', 0));
  await store.readAfter(0)[Symbol.asyncIterator]().next();
  await store.close();
}

void main(process.argv.slice(2));
