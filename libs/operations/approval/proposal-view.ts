import type { CorrectionProposed, ProposalDecided, Treatment } from '#events';
import { eventOf } from '#ledger';
import type { FactChange, Fold, IndexEffect, MarkChange } from '#projections';

/** What the proposer saw. */
export interface ProposalPreview {
  readonly facts: readonly FactChange[];
  readonly indices: readonly IndexEffect[];
  /** The marks that change most, and how many more indices and days have some. The first release noted none. */
  readonly marks?: readonly MarkChange[];
  readonly marksLeftOut?: number;
  /** The position that it was worked out at. */
  readonly previewedAt?: number;
}

export interface Proposal extends ProposalPreview {
  readonly id: string;
  /** The position of its `CorrectionProposed`. */
  readonly event: number;
  readonly status: 'open' | 'approved' | 'rejected';
  readonly proposedBy: string;
  readonly proposedAt: string;
  readonly treatment: Treatment;
  readonly reason: string;
  /** The lines as they were given, which can be previewed again. */
  readonly lines: readonly unknown[];
  readonly digest: string;
  readonly decidedBy: string | null;
  readonly decidedAt: string | null;
  readonly decisionReason: string | null;
  /** The correction that its approval made. */
  readonly correction: string | null;
}

export const decisionIdOf = (proposal: string): string => `${proposal}.decision`;

export function proposalAt({ catalog }: Fold, event: number, head: number): Proposal {
  const record = catalog.record(event);
  const { type, preview, ...proposed } = eventOf<CorrectionProposed>(record);
  const decidedAt = catalog.positionOfId(decisionIdOf(proposed.id), head);
  const decision = decidedAt === undefined ? undefined : catalog.record(decidedAt);
  const decided = decision && eventOf<ProposalDecided>(decision);
  return {
    ...proposed,
    ...(preview as ProposalPreview),
    event,
    status: decided === undefined ? 'open' : decided.type === 'CorrectionApproved' ? 'approved' : 'rejected',
    proposedBy: record.actor,
    proposedAt: record.recordedAt,
    decidedBy: decision?.actor ?? null,
    decidedAt: decision?.recordedAt ?? null,
    decisionReason: decided?.reason ?? null,
    correction: decided?.correction ?? null,
  };
}
