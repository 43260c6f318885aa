// What the apps may use: the public library, and a little more.
export * from './library';
export { describeReport, parseJson, spooledInput, TABLE_KINDS, TABLE_OPTION_HELP } from '#importers';
export { isRemoteAddress } from '#ledger';
export { CALCULATED_PRESETS, Decimal, fixed, PRESETS } from '#methodology';
export { EXPORT_PREFIX } from './archive/export-format';
export { CloseStopped } from './close/close-days';
export { IN_MEMORY } from './open-ledger';
export { SHORTHANDS } from './correct/shorthand';
export { DEMO, defineInventedIndices, RULE_BOOK_INDICES, runDemo } from './demo/demo';
export { InventedMarket, type MarketPlan } from './demo/invented-market';
export * from './tables/columns';
export * from './tables/csv';
export * from './tables/report-columns';
export { MOST_EVENTS } from '#projections';
export { VERSION } from './version';
export { inventedFeed, ShiftedClock } from './demo/invented-feed';
export { type TableFlags, tableOptionsOf } from './intake/table-options';
export { Random } from './demo/random';
