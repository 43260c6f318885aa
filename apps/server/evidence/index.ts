import type { Type } from '@nestjs/common';
import { EvidenceController } from './evidence.controller';

export const EVIDENCE_CONTROLLERS: Type[] = [EvidenceController];
export const EVIDENCE_PROVIDERS: Type[] = [];
