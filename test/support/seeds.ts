/** INDEX_LEDGER_SEEDS=1-100 runs more, and INDEX_LEDGER_SEEDS=17 repeats one. */
const [FIRST_SEED, LAST_SEED = FIRST_SEED] = (process.env.INDEX_LEDGER_SEEDS ?? '1-2').split('-').map(Number);
export const SEEDS = Array.from({ length: LAST_SEED - FIRST_SEED + 1 }, (_, place) => FIRST_SEED + place);
