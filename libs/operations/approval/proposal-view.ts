import {
  canonicalJson,
  type CorrectionProposed,
  type DecisionProposed,
  idOf,
  PROPOSAL_ENDS,
  PROPOSAL_TYPES,
  type ProposalDecided,
  quoted,
  type ReferenceFact,
  Refusal,
  sha256,
  type SourceFile,
  type Treatment,
} from '#events';
import { eventOf } from '#ledger';
import type { FactChange, Fold, IndexEffect, MarkChange } from '#projections';

/** What the proposer of a correction saw. A decision's effects depend on the latest prices, so they are not stored. */
export interface ProposalPreview {
  readonly facts: readonly FactChange[];
  readonly indices: readonly IndexEffect[];
  /** The marks that change most, and how many more indices and days have some. The first release noted none. */
  readonly marks?: readonly MarkChange[];
  readonly marksLeftOut?: number;
  /** The position that it was worked out at. */
  readonly previewedAt?: number;
}

export const PROPOSAL_STATUSES = ['open', 'approved', 'rejected', 'withdrawn'] as const;
export type ProposalStatus = (typeof PROPOSAL_STATUSES)[number];

interface AnyProposal extends ProposalPreview {
  readonly id: string;
  /** The position of the event that proposed it. */
  readonly event: number;
  readonly status: ProposalStatus;
  readonly proposedBy: string;
  readonly proposedAt: string;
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

interface OfCorrection {
  readonly kind: 'correction';
  readonly treatment: Treatment;
}

interface OfDecision {
  readonly kind: 'decision';
  readonly treatment: null;
  readonly files: readonly SourceFile[];
}

export type Proposal = AnyProposal & (OfCorrection | OfDecision);

/** The id of the event that ends a proposal, whichever way. So there can be only one. */
export const decisionIdOf = (proposal: string): string => `${proposal}.decision`;

export const digestOfFacts = (facts: readonly ReferenceFact[]): string => sha256(canonicalJson(facts));

export const addedFact = (fact: ReferenceFact): FactChange => ({ type: 'FactAdded', id: idOf(fact), fact });

type Terms = Pick<AnyProposal, 'id' | 'reason' | 'lines' | 'digest'> & ProposalPreview & (OfCorrection | OfDecision);

function termsOf(event: CorrectionProposed | DecisionProposed): Terms {
  if (event.type === 'CorrectionProposed') {
    const { type, preview, ...proposed } = event;
    return { ...proposed, ...(preview as ProposalPreview), kind: 'correction' };
  }
  const { type, ...proposed } = event;
  const { lines } = proposed;
  const preview = { facts: lines.map(addedFact), indices: [] };
  return { ...proposed, ...preview, kind: 'decision', treatment: null, digest: digestOfFacts(lines) };
}

function proposalAt({ catalog }: Fold, event: number, head: number): Proposal {
  const record = catalog.record(event);
  const terms = termsOf(eventOf(record));
  const decidedAt = catalog.positionOfId(decisionIdOf(terms.id), head);
  const decision = decidedAt === undefined ? undefined : catalog.record(decidedAt);
  const decided = decision && eventOf<ProposalDecided>(decision);
  return {
    ...terms,
    event,
    status: decided === undefined ? 'open' : PROPOSAL_ENDS[decided.type],
    proposedBy: record.actor,
    proposedAt: record.recordedAt,
    decidedBy: decision?.actor ?? null,
    decidedAt: decision?.recordedAt ?? null,
    decisionReason: decided?.reason ?? null,
    correction: decided?.correction ?? null,
  };
}

export function proposalNamed(fold: Fold, id: string, head: number): Proposal {
  const position = fold.catalog.positionOfId(id, head);
  const type = position === undefined ? undefined : fold.catalog.entry(position)?.type;
  if (position === undefined || !PROPOSAL_TYPES.some((each) => each === type))
    throw new Refusal('not-found', `There is no proposal ${quoted(id)}.`);
  return proposalAt(fold, position, head);
}

/** Oldest first. Only those asked for are read, so it is cheap to ask for the open ones. */
export function proposalsAt(fold: Fold, head: number, status?: ProposalStatus): Proposal[] {
  const isOpen = (place: number): boolean =>
    fold.catalog.positionOfId(decisionIdOf(`proposal-${place + 1}`), head) === undefined;
  return PROPOSAL_TYPES.flatMap((type) => fold.catalog.entriesOfType(type, head))
    .sort((a, b) => a.position - b.position)
    .filter((_, place) => status === undefined || isOpen(place) === (status === 'open'))
    .map(({ position }) => proposalAt(fold, position, head))
    .filter((proposal) => status === undefined || proposal.status === status);
}
