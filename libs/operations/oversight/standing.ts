import { Injectable } from '@nestjs/common';
import { type Day, PROPOSAL_ENDS, PROPOSAL_TYPES } from '#events';
import type { Controls } from '#methodology';
import { type Answer, type Fold, Readings } from '#projections';
import { type Proposal, proposalsAt } from '../approval/proposal-view';
import { Clock } from '../clock';
import { lastVerification, type RecordedVerification } from '../verify/recorded-verifications';

export type WaitingProposal = Pick<Proposal, 'id' | 'kind' | 'proposedBy' | 'reason'>;

export interface Standing extends Answer {
  /** By the ledger's clock. */
  readonly now: string;
  readonly controls: Controls | null;
  readonly lastClose: { readonly day: Day; readonly position: number } | null;
  readonly waiting: readonly WaitingProposal[];
  readonly verification: RecordedVerification | null;
}

const PROPOSAL_EVENT_TYPES = [...PROPOSAL_TYPES, ...Object.keys(PROPOSAL_ENDS)];

/** What a service must keep an eye on. It calculates no figure, so it can be asked for after every commit. */
@Injectable()
export class Standings {
  private known: { readonly fold: Fold; readonly events: number; readonly waiting: WaitingProposal[] } | undefined;

  constructor(
    private readonly readings: Readings,
    private readonly clock: Clock,
  ) {}

  now(): Promise<Standing> {
    return this.readings.answer({}, ({ fold, position, knowledge }) => {
      const close = fold.chronicle.closes.findLast((each) => each.position <= position);
      return {
        now: new Date(this.clock.now()).toISOString(),
        controls: knowledge.controls ?? null,
        lastClose: close ? { day: close.day, position: close.position } : null,
        waiting: this.waitingAt(fold, position),
        verification: lastVerification(fold, position),
      };
    });
  }

  private waitingAt(fold: Fold, position: number): WaitingProposal[] {
    const events = fold.catalog.countOf(PROPOSAL_EVENT_TYPES, position);
    if (this.known?.fold !== fold || this.known.events !== events) {
      const open = proposalsAt(fold, position, 'open');
      const waiting = open.map(({ id, kind, proposedBy, reason }) => ({ id, kind, proposedBy, reason }));
      this.known = { fold, events, waiting };
    }
    return this.known.waiting;
  }
}
