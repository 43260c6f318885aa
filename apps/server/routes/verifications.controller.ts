import { Controller } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Route } from '../http/route';
import { type VerificationRun, Verifications } from '../verifications';

@ApiTags('Verification')
@Controller()
export class VerificationsController {
  constructor(private readonly verifications: Verifications) {}

  @Route('POST', 'v1/verifications', {
    summary: 'Start a verification, unless one is running',
    answer: 'VerificationRun',
    status: 202,
  })
  start(): VerificationRun {
    return this.verifications.start();
  }

  @Route('GET', 'v1/verifications/latest', {
    summary: 'The progress or result of the last verification',
    answer: 'VerificationRun',
  })
  latest(): VerificationRun {
    return this.verifications.latest;
  }
}
