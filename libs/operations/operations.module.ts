import { type DynamicModule, Module } from '@nestjs/common';
import type { LedgerStore } from '#ledger';
import { ProjectionsModule } from '#projections';
import { Proposals } from './approval/proposals';
import { Archive } from './archive/archive';
import { Clock } from './clock';
import { CloseDays } from './close/close-days';
import { CorrectFacts } from './correct/correct-facts';
import { DefinePresets } from './define/define-presets';
import { ImportFacts } from './import/import-facts';
import { ApiKeys } from './keys/api-keys';
import { LivePublisher } from './live/publisher';
import { UpgradeRules } from './upgrade/upgrade-rules';
import { RebuildCaches } from './verify/rebuild-caches';
import { VerifyLedger } from './verify/verify-ledger';
import { DEFAULT_ACTOR, LedgerWriter } from './writing/writer';

@Module({
  providers: [
    LedgerWriter,
    ImportFacts,
    DefinePresets,
    CloseDays,
    CorrectFacts,
    LivePublisher,
    UpgradeRules,
    VerifyLedger,
    RebuildCaches,
    ApiKeys,
    Proposals,
    Archive,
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
