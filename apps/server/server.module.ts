import { type DynamicModule, Module } from '@nestjs/common';
import type { IndexLedger } from '#operations';
import { Background } from './background/background';
import { EVIDENCE_CONTROLLERS, EVIDENCE_PROVIDERS } from './evidence';
import { REPORTS_CONTROLLERS, REPORTS_PROVIDERS } from './reports';
import { LiveService } from './live.service';
import { Metrics } from './metrics';
import { CorrectionsController } from './routes/corrections.controller';
import { FeedingController } from './routes/feeding.controller';
import { IndicesController } from './routes/indices.controller';
import { LedgerController } from './routes/ledger.controller';
import { ProbesController } from './routes/probes.controller';
import { StreamController } from './routes/stream.controller';
import { VerificationsController } from './routes/verifications.controller';
import { LEDGER, type Logger, LOGGER, type ServerSettings, SETTINGS } from './settings';
import { StoreWatch } from './store-watch';
import { Verifications } from './verifications';
import { Warnings } from './warnings';

@Module({
  controllers: [
    IndicesController,
    LedgerController,
    StreamController,
    FeedingController,
    CorrectionsController,
    VerificationsController,
    ...EVIDENCE_CONTROLLERS,
    ...REPORTS_CONTROLLERS,
    ProbesController,
  ],
  providers: [
    Background,
    Metrics,
    LiveService,
    StoreWatch,
    Verifications,
    Warnings,
    ...EVIDENCE_PROVIDERS,
    ...REPORTS_PROVIDERS,
  ],
})
export class ServerModule {
  static over(ledger: IndexLedger, settings: ServerSettings, logger: Logger): DynamicModule {
    return {
      module: ServerModule,
      providers: [
        { provide: LEDGER, useValue: ledger },
        { provide: SETTINGS, useValue: settings },
        { provide: LOGGER, useValue: logger },
      ],
    };
  }
}
