/** Sizes past which input is refused. docs/limits.md states them for users. */
export const LIMITS = {
  lineBytes: 1_048_576,
  nesting: 8,
  decimalDigits: 34,
  nameLength: 120,
  textLength: 2_000,
  constituents: 2_000,
  listLength: 1_000,
  firstDay: '1950-01-01',
  lastDay: '2099-12-31',
  /** Facts other than prices, levels and rates in one import: these are held in memory. */
  referenceFacts: 200_000,
  factsPerCorrection: 50_000,
  problemsListed: 20,
} as const;
