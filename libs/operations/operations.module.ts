import { type DynamicModule, Module } from '@nestjs/common';
import type { LedgerStore } from '#ledger';
import { ProjectionsModule } from '#projections';
import { Clock } from './clock';
import { CorrectFacts } from './correct/correct-facts';
import { ImportFacts } from './import/import-facts';
import { DESK_USE_CASES } from './offered/desk';
import { EVIDENCE_USE_CASES } from './offered/evidence';
import { REPORTS_USE_CASES } from './offered/reports';
import { SAFEKEEPING_USE_CASES } from './offered/safekeeping';
import { SERVICE_USE_CASES } from './offered/service';
import { UpgradeRules } from './upgrade/upgrade-rules';
import { RebuildCaches } from './verify/rebuild-caches';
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
    ...SERVICE_USE_CASES,
    ...DESK_USE_CASES,
    ...EVIDENCE_USE_CASES,
    ...REPORTS_USE_CASES,
    ...SAFEKEEPING_USE_CASES,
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
