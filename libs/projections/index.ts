export { Catalog, type Entry } from './catalog/catalog';
export { compareCatalogs } from './catalog/comparison';
export { RecordsNeeded } from './catalog/gap';
export { leaveGap } from './catalog/outline';
export { type StartingPoint, startingPointAt } from './fold/starting-point';
export { inBatches, indexApart, indexRecords, UnreadableRecord } from './catalog/indexer';
export { changeAt } from './fold/corrected-facts';
export { DayMarks } from './fold/day-marks';
export { settingOf } from './fold/setting';
export { Determinations } from './fold/determinations';
export { Fold } from './fold/fold';
export { Knowledge } from './fold/knowledge';
export { SupposedCorrection } from './fold/supposed-correction';
export { encodeStates } from './fold/snapshots';
export type { Timeline } from './fold/timeline';
export { type Version, Versions } from './fold/versions';
export { LateFactCheck } from './known/late-fact-check';
export { LateFactSearch } from './known/late-fact-search';
export { ProjectionsModule } from './projections.module';
export { type Current, LEDGER_STORE, Projector } from './projector';
export {
  CorrectionProjection,
  type CorrectionRow,
  type Corrections,
  type FactChange,
  factChangeOf,
  type Notice,
} from './read-models/corrections';
export {
  type Decision,
  DecisionProjection,
  type Decisions,
  type DivisorLog,
  type DivisorStep,
  type IndexPeriod,
} from './read-models/decisions';
export { type Diff, DiffProjection, type DiffQuery } from './read-models/diff';
export {
  addEffects,
  type DayRecord,
  type Effects,
  type IndexEffect,
  noEffects,
  summarise,
} from './read-models/effects';
export type { EventView } from './read-models/event-view';
export { EventProjection, type Events, type EventsQuery, MOST_EVENTS } from './read-models/events';
export { type Explained, ExplanationProjection } from './read-models/explanations';
export type { LevelRow } from './read-models/level-rows';
export { type History, type HistoryQuery, type Level, LevelProjection } from './read-models/levels';
export { type MarkChange, markChanges } from './read-models/mark-changes';
export * from './read-models/proving';
export { type Answer, type AsOf, checkDay, Readings } from './read-models/reading';
export * from './read-models/reporting';
export { ReviewProjection, type ReviewQuery, type ReviewReport, type ReviewRow } from './read-models/reviews';
export { type IndexStatus, type Instruments, lacksOf, type Status, StatusProjection } from './read-models/status';
export { WeightProjection, type WeightRow, type Weights, type WeightsQuery } from './read-models/weights';
export type { IndexAt } from './read-models/when';
export { CacheFiles } from './cache/cache-files';
export { entryOf } from './catalog/entry-of';
export { copiesIn, inspectCache } from './catalog/stored-cache';
export type { LedgerWarning, Rollback } from './warnings';
export { addTo } from './search';
export { lastPricedDay } from './fold/last-priced-day';
export { supposingImport } from './fold/supposed-import';
export * from './closing';
export { type Upcoming, UpcomingProjection, type UpcomingQuery } from './read-models/outlook/upcoming';
export type { UpcomingKind, UpcomingRow } from './read-models/outlook/upcoming-row';
