import { Injectable } from '@nestjs/common';
import type { Day, FactOf } from '#events';
import { Projector } from '#projections';
import { ImportFacts, type Imported } from '../import/import-facts';
import type { WriteOptions } from '../writing/writer';
import { renewed } from './renewed-controls';

/** A control that is left out is switched off. */
export type ControlsRequest = Omit<FactOf<'ControlsSet'>, 'type' | 'id' | 'note'> & WriteOptions;

export interface AcceptRequest extends WriteOptions {
  /** Shares, observed indices, or products of futures. */
  readonly names: readonly string[];
  readonly date: Day;
  readonly reason: string;
}

/** Switches the controls, and lets a price pass them, without a fact written by hand. */
@Injectable()
export class SetControls {
  constructor(
    private readonly projector: Projector,
    private readonly importFacts: ImportFacts,
  ) {}

  async set({ actor, expectPosition, request, ...terms }: ControlsRequest): Promise<Imported> {
    const given = Object.entries(terms).filter(([, value]) => value !== undefined);
    const fact = { ...Object.fromEntries(given), type: 'ControlsSet' } as FactOf<'ControlsSet'>;
    const facts = await this.projector.read(({ fold, head }) => [renewed(fold.knowledge(head.position), fact)]);
    return this.importFacts.run({ actor, expectPosition, request, facts, source: 'controls' });
  }

  accept({ names, date, reason, ...options }: AcceptRequest): Promise<Imported> {
    const facts = names.map((instrument) => ({ type: 'PriceAccepted', instrument, date, reason }));
    return this.importFacts.run({ ...options, facts, source: 'controls' });
  }
}
