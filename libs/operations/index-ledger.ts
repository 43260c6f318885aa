import type { Observable } from 'rxjs';
import * as read from '#projections';
import { type Corrected, CorrectFacts, type CorrectRequest } from './correct/correct-facts';
import { type Imported, ImportFacts, type ImportRequest } from './import/import-facts';
import { Oversight } from './offered/service';
import { type Upgraded, type UpgradeRequest, UpgradeRules } from './upgrade/upgrade-rules';
import type { Verification, VerifyOptions } from './verify/audit';
import { RebuildCaches, type Rebuilt } from './verify/rebuild-caches';
import { VerifyLedger } from './verify/verify-ledger';
import { LedgerWriter } from './writing/writer';

/** An open ledger: every use case and query, as the command line, the server and the library call them. */
export class IndexLedger extends Oversight {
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

  /** Waits for writes under way, then lets go of the store and the cache. */
  async dispose(): Promise<void> {
    await this.use(LedgerWriter).idle();
    await this.use(read.Projector).close();
    await this.store.close();
    await this.context.close();
  }
}
