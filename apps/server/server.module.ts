import { type DynamicModule, Module } from '@nestjs/common';
import type { IndexLedger } from '#operations';
import { Alerts } from './alerts/alerts';
import { LedgerWatch } from './alerts/ledger-watch';
import { PublisherAlerts } from './alerts/publisher-alerts';
import { Webhook } from './alerts/webhook';
import { Background } from './background/background';
import { EVIDENCE_CONTROLLERS, EVIDENCE_PROVIDERS } from './evidence';
import { REPORTS_CONTROLLERS, REPORTS_PROVIDERS } from './reports';
import { LiveService } from './live.service';
import { Metrics } from './metrics';
import { AttentionController } from './routes/attention.controller';
import { CorrectionsController } from './routes/corrections.controller';
import { DecisionsController } from './routes/decisions.controller';
import { DeskController } from './routes/desk.controller';
import { FeedingController } from './routes/feeding.controller';
import { IndicesController } from './routes/indices.controller';
import { LedgerController } from './routes/ledger.controller';
import { ProbesController } from './routes/probes.controller';
import { ProposalsController } from './routes/proposals.controller';
import { StreamController } from './routes/stream.controller';
import { VerificationsController } from './routes/verifications.controller';
import { LEDGER, type Logger, LOGGER, type ServerSettings, SETTINGS } from './settings';
import { StoreWatch } from './store-watch';
import { Checkpoints } from './verification/checkpoints';
import { Verifications } from './verification/verifications';
import { Warnings } from './warnings';

@Module({
  controllers: [
    IndicesController,
    LedgerController,
    StreamController,
    FeedingController,
    DeskController,
    DecisionsController,
    CorrectionsController,
    ProposalsController,
    AttentionController,
    VerificationsController,
    ...EVIDENCE_CONTROLLERS,
    ...REPORTS_CONTROLLERS,
    ProbesController,
  ],
  providers: [
    Alerts,
    Background,
    Checkpoints,
    LedgerWatch,
    Metrics,
    LiveService,
    PublisherAlerts,
    StoreWatch,
    Verifications,
    Warnings,
    Webhook,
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
