// The tests that start no process and need no build. `npm test` runs these and all the others.
module.exports = {
  ...require('./jest.config'),
  testMatch: [
    '**/test/{events,methodology,operations,projections,whole-market}/*.test.ts',
    '**/test/importers/{compositions,dividends-and-actions,prices,rates-and-futures,tables}.test.ts',
    '**/test/{ledger/rules-2,ledger/sqlite-store,docs/references}.test.ts',
  ],
};
