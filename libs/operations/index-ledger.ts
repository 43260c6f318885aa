import type { INestApplicationContext, Type } from '@nestjs/common';
import type { Observable } from 'rxjs';
import type { Head, LedgerStore, Leftovers } from '#ledger';
import * as read from '#projections';
import { Deciding } from './approval/deciding';
import { Proposals } from './approval/proposals';
import { Archive, type ExportFiles, type ExportOptions } from './archive/archive';
import { Backup } from './archive/backup';
import type { SignedCheckpoint } from './checkpoint/checkpoint';
import { type CheckpointRequest, Checkpoints, type ConsistencyRequest } from './checkpoint/checkpoints';
import type { ConsistencyProof } from './checkpoint/consistency';
import { type Closed, CloseDays, type CloseRequest } from './close/close-days';
import { type AcceptRequest, type ControlsRequest, SetControls } from './controls/set-controls';
import { type Corrected, CorrectFacts, type CorrectRequest } from './correct/correct-facts';
import { type Defined, DefinePresets, type DefineRequest } from './define/define-presets';
import type { Evidence } from './evidence/format';
import { ProveLevel, type ProveRequest } from './evidence/prove';
import { type Imported, ImportFacts, type ImportRequest } from './import/import-facts';
import { ApiKeys } from './keys/api-keys';
import { AutomaticClose, type DueClose } from './live/automatic-close';
import { LivePublisher, type PublishOptions } from './live/publisher';
import type { LiveReport } from './live/reports';
import { type Standing, Standings } from './oversight/standing';
import type { WithProgress } from './progress';
import { Reconcile, type ReconcileRequest } from './reconcile/reconcile';
import type { Reconciliation } from './reconcile/reconciliation';
import { type PeriodReport, PeriodReports, type ReportQuery } from './report/period-report';
import { type Upgraded, type UpgradeRequest, UpgradeRules } from './upgrade/upgrade-rules';
import type { Verification, VerifyOptions } from './verify/audit';
import { RebuildCaches, type Rebuilt } from './verify/rebuild-caches';
import { RecordedVerifications } from './verify/recorded-verifications';
import { VerifyLedger } from './verify/verify-ledger';
import { LedgerWriter } from './writing/writer';

/** An open ledger: every use case and query, as the command line, the server and the library call them. */
export class IndexLedger {
  /** @internal Use `openLedger`. */
  constructor(
    private readonly context: INestApplicationContext,
    private readonly store: LedgerStore,
  ) {}

  /** Names the ledger, without any password. */
  get description(): string {
    return this.store.description;
  }

  /** The head's position each time that it moves, whoever moved it. */
  get positions$(): Observable<number> {
    return this.use(read.Projector).positions$;
  }

  /** What an operator must know, though no request failed. While nobody subscribes, each is a process warning. */
  get warnings$(): Observable<read.LedgerWarning> {
    return this.use(read.Projector).warnings$;
  }

  /** Whether the ledger was put back to a copy older than this machine had seen, and does not say so yet. */
  rollbacks(): Promise<readonly read.Rollback[]> {
    return this.use(read.Projector).rollbacks();
  }

  /** @internal Another thread that opens the ledger must use the same. */
  get cacheFile(): string {
    return this.use(read.Projector).cacheFile;
  }

  /** @internal Drops what it has worked out in memory, so that its next answer rests on the cache's file alone. */
  forget(): Promise<void> {
    return this.use(read.Projector).close();
  }

  /** The last position that the caches have taken in. */
  get projected(): number {
    return this.use(read.Projector).position;
  }

  /** Appends facts, all or none. */
  import(request: ImportRequest): Promise<Imported> {
    return this.use(ImportFacts).run(request);
  }

  correct(request: CorrectRequest): Promise<Corrected> {
    return this.use(CorrectFacts).run(request);
  }

  /** Adopts the newest rules, once the ledger has been verified. */
  upgrade(request: UpgradeRequest): Promise<Upgraded> {
    return this.use(UpgradeRules).run(request);
  }

  async head({ knownAt }: read.AsOf = {}): Promise<Head> {
    return knownAt === undefined ? this.store.head() : this.use(read.Readings).answer({ knownAt }, ({ head }) => head);
  }

  /** The indices, the last closed day, and what the next close still lacks. */
  status(asOf?: read.AsOf): Promise<read.Status> {
    return this.use(read.StatusProjection).status(asOf);
  }

  instruments(asOf?: read.AsOf): Promise<read.Instruments> {
    return this.use(read.StatusProjection).instruments(asOf);
  }

  level(query: read.IndexAt): Promise<read.Level> {
    return this.use(read.LevelProjection).level(query);
  }

  history(query: read.HistoryQuery): Promise<read.History> {
    return this.use(read.LevelProjection).history(query);
  }

  weights(query: read.WeightsQuery): Promise<read.Weights> {
    return this.use(read.WeightProjection).weights(query);
  }

  divisor(query: read.IndexPeriod): Promise<read.DivisorLog> {
    return this.use(read.DecisionProjection).divisor(query);
  }

  /** An index's reviews, rollovers and VaR weights. */
  decisions(query: read.IndexPeriod): Promise<read.Decisions> {
    return this.use(read.DecisionProjection).decisions(query);
  }

  explain(query: read.IndexAt): Promise<read.Explained> {
    return this.use(read.ExplanationProjection).explain(query);
  }

  review(query: read.ReviewQuery): Promise<read.ReviewReport> {
    return this.use(read.ReviewProjection).review(query);
  }

  /** The coming actions, dividends, reviews and rolls, with their expected effect on each divisor. */
  upcoming(query?: read.UpcomingQuery): Promise<read.Upcoming> {
    return this.use(read.UpcomingProjection).upcoming(query);
  }

  events(query?: read.EventsQuery): Promise<read.Events> {
    return this.use(read.EventProjection).events(query);
  }

  diff(query: read.DiffQuery): Promise<read.Diff> {
    return this.use(read.DiffProjection).diff(query);
  }

  corrections(asOf?: read.AsOf): Promise<read.Corrections> {
    return this.use(read.CorrectionProjection).corrections(asOf);
  }

  /** The restatement notice of one correction. */
  notice(query: read.AsOf & { readonly id: string }): Promise<read.Notice> {
    return this.use(read.CorrectionProjection).notice(query);
  }

  /** Checks the hash chain, recomputes every determination, and holds the caches to the result. */
  async verify(options: VerifyOptions & Pick<read.AsOf, 'knownAt'> = {}): Promise<Verification> {
    return this.use(VerifyLedger).run(await this.head(options), options);
  }

  rebuild(): Promise<Rebuilt> {
    return this.use(RebuildCaches).run();
  }

  /** Defines the rule books' indices by name. */
  define(request: DefineRequest): Promise<Defined> {
    return this.use(DefinePresets).run(request);
  }

  /** Closes every open trading day up to a date. To let go of the ledger itself, see `dispose`. */
  close(request: CloseRequest): Promise<Closed> {
    return this.use(CloseDays).run(request);
  }

  /** The controls in force, and every change of them. */
  controls(asOf?: read.AsOf): Promise<read.ControlsHistory> {
    return this.use(read.ControlsProjection).controls(asOf);
  }

  /** Replaces all the controls. `STANDARD_CONTROLS` are the recommended ones. */
  setControls(request: ControlsRequest): Promise<Imported> {
    return this.use(SetControls).set(request);
  }

  /** Says that a day's prices are real, however far they moved. */
  acceptPrices(request: AcceptRequest): Promise<Imported> {
    return this.use(SetControls).accept(request);
  }

  /** The publisher's own close, for `closeElsewhere`. */
  closeAutomatically(close: DueClose): Promise<LiveReport[]> {
    return this.use(AutomaticClose).run(close);
  }

  /** Publishes the 15 s marks and closes each day, for as long as it is subscribed to. */
  publish(options?: PublishOptions): Observable<LiveReport> {
    return this.use(LivePublisher).run(options);
  }

  /** Signs the head, with the Merkle root of the records up to it. */
  async checkpoint(request: CheckpointRequest): Promise<SignedCheckpoint> {
    return this.use(Checkpoints).sign(await this.head(request), request);
  }

  /** A proof, which `verifyConsistency` checks without the ledger, that one checkpoint only adds to another. */
  consistency(request: ConsistencyRequest): Promise<ConsistencyProof> {
    return this.use(Checkpoints).consistency(request);
  }

  /** Signed evidence of one level, which `verifyEvidence` checks without the ledger. */
  prove(request: ProveRequest): Promise<Evidence> {
    return this.use(ProveLevel).run(request);
  }

  /** Compares an index with someone else's levels or weights, and stores nothing. */
  reconcile(request: ReconcileRequest): Promise<Reconciliation> {
    return this.use(Reconcile).run(request);
  }

  /** Why an index moved between two closes: its points by constituent, and by the terms of its formula. */
  attribute(query: read.AttributionQuery): Promise<read.Attribution> {
    return this.use(read.AttributionProjection).attribute(query);
  }

  /** The record of a period, as tables. `reportHtml` makes a page of it, and `reportCsv` a file of each table. */
  report(query: ReportQuery): Promise<PeriodReport> {
    return this.use(PeriodReports).report(query);
  }

  /** The keys of the HTTP service. */
  get keys(): ApiKeys {
    return this.use(ApiKeys);
  }

  /** What awaits a second person, and corrections under four eyes. */
  get proposals(): Proposals {
    return this.use(Proposals);
  }

  /** Decisions, such as a new composition, under four eyes. */
  get deciding(): Deciding {
    return this.use(Deciding);
  }

  /** Verifications that are kept as events. */
  get verifications(): RecordedVerifications {
    return this.use(RecordedVerifications);
  }

  /** The controls, the last close, the proposals that wait and the last verification on record. */
  standing(): Promise<Standing> {
    return this.use(Standings).now();
  }

  /** The ledger as lines of JSON, each with its line end, and the head that they lead to. */
  async export(options: read.AsOf & ExportOptions = {}): Promise<{ head: Head; lines: AsyncIterable<string> }> {
    const head = await this.head(options);
    if (options.since) await this.use(Archive).checkStart(options.since, head);
    return { head, lines: this.use(Archive).lines(head, options) };
  }

  /** Writes the ledger as one new SQLite file, whose hash chain has been read back and checked. */
  async backup(file: string, options: read.AsOf & WithProgress = {}): Promise<Head> {
    const head = await this.head(options);
    await this.use(Backup).write(file, head, options);
    return head;
  }

  /** The streams that unfinished large writes have left on EventStoreDB. Deleting the abandoned ones takes an admin. */
  async staged({ deleteAbandoned = false } = {}): Promise<Leftovers> {
    const leftovers = await this.store.leftovers?.(deleteAbandoned ? 'delete' : 'list');
    return leftovers ?? { position: (await this.head()).position, isComplete: true, rows: [] };
  }

  /** Fills an empty ledger from an export, which is verified first. */
  restore(files: ExportFiles, options?: VerifyOptions): Promise<Verification> {
    return this.use(Archive).restore(files, options);
  }

  /** Waits for writes under way, then lets go of the store and the cache. */
  async dispose(): Promise<void> {
    await this.use(LedgerWriter).idle();
    await this.use(read.Projector).close();
    await this.store.close();
    await this.context.close();
  }

  private use<T>(provider: Type<T>): T {
    return this.context.get(provider);
  }
}
