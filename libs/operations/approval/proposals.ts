import { Injectable } from '@nestjs/common';
import { draftOfAdministration, PROPOSAL_ENDS, PROPOSAL_TYPES, quoted, Refusal, type Treatment } from '#events';
import { type Answer, type AsOf, type Entry, Readings } from '#projections';
import { compensate } from '../correct/compensation';
import { type Corrected, CorrectFacts } from '../correct/correct-facts';
import { planCorrection } from '../correct/plan';
import { loadValidator } from '../intake/sources';
import { LedgerWriter, type WriteOptions, type Written } from '../writing/writer';
import { approvalOf, previewOf, proposalOf } from './four-eyes';
import { rejectionOf, withdrawalOf } from './proposal-rules';
import { type Proposal, PROPOSAL_STATUSES, proposalNamed, proposalsAt } from './proposal-view';

/** Four eyes needs to know whose they are. */
export type Signed = WriteOptions & { readonly actor: string };

export interface ProposeRequest extends Signed {
  readonly treatment: Treatment;
  readonly reason: string;
  readonly facts: readonly unknown[];
  /** From a preview: refuse unless the correction would still do what that showed. */
  readonly digest?: string;
}

const isAboutProposals = ({ type }: Entry): boolean =>
  Object.hasOwn(PROPOSAL_ENDS, type) || PROPOSAL_TYPES.some((each) => each === type);

/** Live marks and the ledger's own events, but for those about proposals. */
export const cannotAlterProposals = (entry: Entry): boolean =>
  entry.role === 'mark' || (entry.role === 'other' && !isAboutProposals(entry));

/** What one person proposes and another approves or rejects, all as events. `Deciding` proposes and approves decisions. */
@Injectable()
export class Proposals {
  constructor(
    private readonly readings: Readings,
    private readonly writer: LedgerWriter,
    private readonly correctFacts: CorrectFacts,
  ) {}

  async list(query: AsOf & { readonly status?: string } = {}): Promise<Answer & { rows: Proposal[] }> {
    const status = PROPOSAL_STATUSES.find((each) => each === query.status);
    if (status !== query.status)
      throw new Refusal('usage', `${quoted(query.status)} is not a status. They are ${PROPOSAL_STATUSES.join(', ')}.`);
    return this.readings.answer(query, ({ fold, position }) => ({ rows: proposalsAt(fold, position, status) }));
  }

  get(query: AsOf & { readonly id: string }): Promise<Answer & Proposal> {
    return this.readings.answer(query, ({ fold, position }) => proposalNamed(fold, query.id, position));
  }

  async propose(request: ProposeRequest): Promise<Written<{ id: string; digest: string }>> {
    const { treatment, reason, facts: lines } = request;
    const [input, validator] = [
      await this.correctFacts.read({ treatment, reason, facts: lines, source: 'proposal' }),
      await loadValidator(),
    ];
    return this.writer.write(request, (current) => {
      const compensation = compensate(current, validator, input);
      const { outcome, survives } = planCorrection(current, input, compensation);
      const proposed = proposalOf(
        current,
        { treatment, reason, lines },
        compensation,
        previewOf(outcome, current.head.position),
      );
      const { id, digest } = proposed;
      if (digest !== (request.digest ?? digest))
        throw new Refusal('conflict', 'The effect of this correction has changed since its preview. Preview it again.');
      return {
        outcome: { id, digest },
        drafts: () => [draftOfAdministration(proposed, 'proposals')],
        survives: (entry) => !isAboutProposals(entry) && survives?.(entry) === true,
      };
    });
  }

  async approve(request: Signed & { readonly id: string }): Promise<Corrected> {
    const { id, actor } = request;
    const validator = await loadValidator();
    const written = await this.writer.write(request, (current) => {
      const plan = planCorrection(current, ...approvalOf(current, validator, id, actor));
      return { ...plan, survives: (entry) => !isAboutProposals(entry) && plan.survives?.(entry) === true };
    });
    return { ...(await this.correctFacts.recalled(written)), dryRun: false, reports: [] };
  }

  async reject(request: Signed & { readonly id: string; readonly reason: string }): Promise<Written<{ id: string }>> {
    const { id, actor, reason } = request;
    return this.writer.write(request, (current) => {
      const draft = rejectionOf(current, id, actor, reason);
      return { outcome: { id }, drafts: () => [draft] };
    });
  }

  /** Only its proposer can. */
  withdraw(request: Signed & { readonly id: string; readonly reason?: string }): Promise<Written<{ id: string }>> {
    const { id, actor, reason } = request;
    return this.writer.write(request, (current) => {
      const draft = withdrawalOf(current, id, actor, reason);
      return { outcome: { id }, drafts: () => [draft] };
    });
  }
}
