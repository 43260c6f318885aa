import { draftOfFact } from '#events';
import { chainCommit, EMPTY_HEAD, openStore } from '#ledger';
import { TAX } from './facts';

/** Starts a ledger as the first release did, with a commit that names no rules. It holds the French tax rate. */
export async function startOnFirstRules(file: string) {
  const store = await openStore(file, 'create');
  await store.append(0, chainCommit(EMPTY_HEAD, [draftOfFact(TAX as any, 'api', 1)], 'tester', 0));
  await store.close();
}
