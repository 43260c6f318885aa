import { Controller } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Refusal } from '#operations';
import { checkRole } from '../access/gate';
import { OVERSEERS } from '../access/roles';
import { LedgerWatch } from '../alerts/ledger-watch';
import { type Call, Called, Route } from '../http/route';
import { Checkpoints } from '../verification/checkpoints';
import type { VerificationRun } from '../verification/verification-run';
import { Verifications } from '../verification/verifications';

@ApiTags('Verification')
@Controller()
export class VerificationsController {
  constructor(
    private readonly verifications: Verifications,
    private readonly checkpoints: Checkpoints,
    private readonly watch: LedgerWatch,
  ) {}

  @Route('POST', 'v1/verifications', {
    summary: 'Start a verification, unless one is running',
    parameters: ['record'],
    answer: 'VerificationRun',
    status: 202,
  })
  start(@Called() call: Call): VerificationRun {
    const { record = false } = call.parameters;
    if (record) checkRole(call, OVERSEERS, 'Recording a verification');
    return this.verifications.start({ by: call.key?.name, record });
  }

  @Route('GET', 'v1/verifications/latest', {
    summary: 'The progress or result of the last verification',
    answer: 'VerificationRun',
  })
  async latest(): Promise<VerificationRun> {
    await this.watch.look();
    return this.verifications.latest;
  }

  @Route('GET', 'v1/checkpoints/latest', {
    summary: 'The last checkpoint that the server signed',
    answer: 'SignedCheckpoint',
  })
  async checkpoint(@Called() { reply }: Call): Promise<string> {
    const latest = await this.checkpoints.latest();
    if (latest === undefined)
      throw new Refusal(
        'not-found',
        `This server ${this.checkpoints.areKept ? 'has signed no checkpoint yet' : 'is not set up to sign checkpoints'}.`,
      );
    void reply.type('application/json').header('content-disposition', `attachment; filename="${latest.name}"`);
    return latest.text;
  }
}
