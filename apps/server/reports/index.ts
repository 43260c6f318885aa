import type { Type } from '@nestjs/common';
import { ReportsController } from './reports.controller';

export const REPORTS_CONTROLLERS: Type[] = [ReportsController];
export const REPORTS_PROVIDERS: Type[] = [];
