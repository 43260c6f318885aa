import { type DynamicModule, Module } from '@nestjs/common';
import type { LedgerStore } from '#ledger';
import { AttributionProjection, ControlsProjection, ProjectionsModule } from '#projections';
import { Deciding } from './approval/deciding';
import { Proposals } from './approval/proposals';
import { Archive } from './archive/archive';
import { Backup } from './archive/backup';
import { Checkpoints } from './checkpoint/checkpoints';
import { Clock } from './clock';
import { CloseDays } from './close/close-days';
import { SetControls } from './controls/set-controls';
import { CorrectFacts } from './correct/correct-facts';
import { DefinePresets } from './define/define-presets';
import { ProveLevel } from './evidence/prove';
import { ImportFacts } from './import/import-facts';
import { ApiKeys } from './keys/api-keys';
import { AutomaticClose } from './live/automatic-close';
import { LivePublisher } from './live/publisher';
import { Standings } from './oversight/standing';
import { Reconcile } from './reconcile/reconcile';
import { PeriodReports } from './report/period-report';
import { LedgerTree } from './tree/ledger-tree';
import { UpgradeRules } from './upgrade/upgrade-rules';
import { RebuildCaches } from './verify/rebuild-caches';
import { RecordedVerifications } from './verify/recorded-verifications';
import { VerifyLedger } from './verify/verify-ledger';
import { DEFAULT_ACTOR, LedgerWriter } from './writing/writer';

@Module({
  providers: [
    LedgerWriter,
    ImportFacts,
    CorrectFacts,
    UpgradeRules,
    VerifyLedger,
    RebuildCaches,
    DefinePresets,
    CloseDays,
    AutomaticClose,
    LivePublisher,
    SetControls,
    ControlsProjection,
    LedgerTree,
    Checkpoints,
    ProveLevel,
    Reconcile,
    AttributionProjection,
    PeriodReports,
    ApiKeys,
    Proposals,
    Deciding,
    RecordedVerifications,
    Standings,
    Archive,
    Backup,
  ],
})
export class OperationsModule {
  static over(store: LedgerStore, cacheFile: string, actor: string, clock: Clock): DynamicModule {
    return {
      module: OperationsModule,
      imports: [ProjectionsModule.over(store, cacheFile)],
      providers: [
        { provide: DEFAULT_ACTOR, useValue: actor },
        { provide: Clock, useValue: clock },
      ],
    };
  }
}
