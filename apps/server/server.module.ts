import { type DynamicModule, Module } from '@nestjs/common';
import type { IndexLedger } from '#operations';
import { Background } from './background/background';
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
    ProbesController,
  ],
  providers: [Background, Metrics, LiveService, StoreWatch, Verifications, Warnings],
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
