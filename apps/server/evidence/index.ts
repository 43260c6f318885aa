import type { Type } from '@nestjs/common';

export const EVIDENCE_CONTROLLERS: Type[] = [];
export const EVIDENCE_PROVIDERS: Type[] = [];
