import { type DynamicModule, Module } from '@nestjs/common';
import type { LedgerStore } from '#ledger';
import { CACHE_FILE, LEDGER_STORE, Projector } from './projector';
import { CorrectionProjection } from './read-models/corrections';
import { DecisionProjection } from './read-models/decisions';
import { DiffProjection } from './read-models/diff';
import { EventProjection } from './read-models/events';
import { ExplanationProjection } from './read-models/explanations';
import { LevelProjection } from './read-models/levels';
import { UpcomingProjection } from './read-models/outlook/upcoming';
import { Readings } from './read-models/reading';
import { ReviewProjection } from './read-models/reviews';
import { StatusProjection } from './read-models/status';
import { WeightProjection } from './read-models/weights';

const PROVIDERS = [
  Projector,
  Readings,
  LevelProjection,
  WeightProjection,
  DecisionProjection,
  ExplanationProjection,
  ReviewProjection,
  EventProjection,
  CorrectionProjection,
  DiffProjection,
  StatusProjection,
  UpcomingProjection,
];

@Module({})
export class ProjectionsModule {
  static over(store: LedgerStore, cacheFile: string): DynamicModule {
    return {
      module: ProjectionsModule,
      providers: [
        { provide: LEDGER_STORE, useValue: store },
        { provide: CACHE_FILE, useValue: cacheFile },
        ...PROVIDERS,
      ],
      exports: [LEDGER_STORE, ...PROVIDERS],
    };
  }
}
