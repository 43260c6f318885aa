import { describeProblem, IN_MEMORY, type IndexLedger, openLedger, type OpenOptions, Refusal } from '#operations';

export { FakeClock } from './clock';

const opened = new Set<IndexLedger>();

afterEach(() => Promise.all([...opened].map(dispose)));

export async function dispose(ledger: IndexLedger) {
  if (opened.delete(ledger)) await ledger.dispose();
}

/** A ledger that is let go of when the test ends. */
export async function ledgerAt(address = IN_MEMORY, options: OpenOptions = {}) {
  const ledger = await openLedger(address, { actor: 'tester', ...options });
  opened.add(ledger);
  return ledger;
}

export async function ledgerWith(facts: readonly unknown[], through?: string, address?: string, options?: OpenOptions) {
  const ledger = await ledgerAt(address, options);
  await ledger.import({ facts });
  if (through) await ledger.close({ through, allowNoPrices: true });
  return ledger;
}

export const levelOf = async (ledger: IndexLedger, index: string, at: string, asOf = {}) =>
  (await ledger.level({ index, at, ...asOf })).level;

export const levelsOf = async (ledger: IndexLedger, index: string, query = {}) =>
  (await ledger.history({ indices: [index], ...query })).rows.map(({ level }) => level);

export async function sharesOf(ledger: IndexLedger, index: string, at: string) {
  return Object.fromEntries(
    (await ledger.weights({ index, at })).rows.map(({ instrument, shares }) => [instrument, shares]),
  );
}

export const stepsOf = async (ledger: IndexLedger, index = 'P') =>
  (await ledger.divisor({ index })).rows.slice(1).map(({ effective, cause, after }) => [effective, cause, after]);

/** All that a refusal tells the user. It fails if there is no refusal. */
export async function refusalOf(attempt: Promise<unknown>) {
  const error = await attempt.then(
    () => new Error('It was not refused.'),
    (thrown) => thrown,
  );
  if (!(error instanceof Refusal)) throw error;
  return [error.message, ...error.problems.map(describeProblem)].join('\n');
}
