import type { Type } from '@nestjs/common';

export const REPORTS_CONTROLLERS: Type[] = [];
export const REPORTS_PROVIDERS: Type[] = [];
