import { Controller, Inject } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Alerts } from '../alerts/alerts';
import { LedgerWatch } from '../alerts/ledger-watch';
import { type Call, Called, Route } from '../http/route';
import type { Schemas } from '../schemas';
import { type ServerSettings, SETTINGS } from '../settings';
import { Checkpoints } from '../verification/checkpoints';
import { Verifications } from '../verification/verifications';

@ApiTags('Alerts')
@Controller()
export class AttentionController {
  constructor(
    @Inject(SETTINGS) private readonly settings: ServerSettings,
    private readonly watch: LedgerWatch,
    private readonly alerts: Alerts,
    private readonly verifications: Verifications,
    private readonly checkpoints: Checkpoints,
  ) {}

  @Route('GET', 'v1/attention', { summary: 'What a user must know on any page', answer: 'Attention' })
  async attention(@Called() { key }: Call): Promise<Schemas['Attention']> {
    const { position, now, controls, waiting } = await this.watch.look();
    const { failure, finishedAt = now } = this.verifications.lastFinished;
    const forYou = key?.roles.includes('approver') ? waiting.filter(({ proposedBy }) => proposedBy !== key.name) : [];
    return {
      position,
      now,
      isLive: this.settings.live ?? false,
      hasControls: controls !== null,
      fourEyes: controls?.fourEyes ?? false,
      hasCheckpoint: (await this.checkpoints.latestName()) !== undefined,
      verificationFailure: failure ? { message: failure.message, finishedAt, position: failure.position } : null,
      proposalsWaiting: waiting.length,
      proposalsForYou: forYou.length,
      alerts: this.alerts.standing,
    };
  }

  @Route('GET', 'v1/alerts', { summary: 'The alerts that stand, and the latest of this server', answer: 'Alerts' })
  async recentAlerts(): Promise<Schemas['Alerts']> {
    const { position } = await this.watch.look();
    return { position, standing: this.alerts.standing, recent: this.alerts.recent };
  }
}
