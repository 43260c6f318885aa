import { Injectable } from '@nestjs/common';
import { type Draft, draftOfAdministration, LIMITS, quoted, Refusal, TEXT, type Treatment } from '#events';
import { type Answer, type AsOf, type Current, type Entry, Readings } from '#projections';
import { type Corrected, CorrectFacts } from '../correct/correct-facts';
import { planCorrection } from '../correct/plan';
import { loadValidator } from '../intake/sources';
import { LedgerWriter, type WriteOptions, type Written } from '../writing/writer';
import { decisionIdOf, type Proposal, proposalAt } from './proposal-view';

/** Four eyes needs to know whose they are. */
type Signed = WriteOptions & { readonly actor: string };

export interface ProposeRequest extends Signed {
  readonly treatment: Treatment;
  readonly reason: string;
  readonly facts: readonly unknown[];
  /** From a preview: refuse unless the correction would still do what that showed. */
  readonly digest?: string;
}

function openProposal({ fold, head }: Current, id: string, actor: string): Proposal {
  const position = fold.catalog.positionOfId(id, head.position);
  if (position === undefined || fold.catalog.entry(position)?.type !== 'CorrectionProposed')
    throw new Refusal('not-found', `There is no proposal ${quoted(id)}.`);
  const proposal = proposalAt(fold, position, head.position);
  if (proposal.status !== 'open')
    throw new Refusal('conflict', `${id} was ${proposal.status} by ${proposal.decidedBy} at ${proposal.decidedAt}.`);
  if (proposal.proposedBy === actor)
    throw new Refusal('forbidden', `${id} was proposed by ${actor}, so someone else must decide on it.`);
  return proposal;
}

const isAboutProposals = ({ type }: Entry): boolean =>
  ['CorrectionProposed', 'CorrectionApproved', 'CorrectionRejected'].includes(type);

/** A correction that one person proposes and another approves or rejects, all as events. */
@Injectable()
export class Proposals {
  constructor(
    private readonly readings: Readings,
    private readonly writer: LedgerWriter,
    private readonly correctFacts: CorrectFacts,
  ) {}

  list(asOf: AsOf = {}): Promise<Answer & { rows: Proposal[] }> {
    return this.readings.answer(asOf, ({ fold, position }) => ({
      rows: fold.catalog
        .entriesOfType('CorrectionProposed', position)
        .map((entry) => proposalAt(fold, entry.position, position)),
    }));
  }

  async propose(request: ProposeRequest): Promise<Written<{ id: string; digest: string }>> {
    const { treatment, reason, facts: lines } = request;
    const [input, validator] = [
      await this.correctFacts.read({ treatment, reason, facts: lines, source: 'proposal' }),
      await loadValidator(),
    ];
    return this.writer.write(request, (current) => {
      const { outcome, survives } = planCorrection(current, validator, input);
      const { facts, indices, digest } = outcome;
      if (outcome.id === null)
        throw new Refusal('conflict', 'There is nothing to correct: the ledger says this already.');
      if (digest !== (request.digest ?? digest))
        throw new Refusal('conflict', 'The effect of this correction has changed since its preview. Preview it again.');
      const id = `proposal-${current.fold.catalog.entriesOfType('CorrectionProposed', current.head.position).length + 1}`;
      const draft = draftOfAdministration(
        { type: 'CorrectionProposed', id, treatment, reason, lines, preview: { facts, indices }, digest },
        'proposals',
      );
      return {
        outcome: { id, digest },
        drafts: () => [draft],
        survives: (entry) => !isAboutProposals(entry) && survives?.(entry) === true,
      };
    });
  }

  async approve(request: Signed & { readonly id: string }): Promise<Corrected> {
    const { id, actor } = request;
    const validator = await loadValidator();
    const written = await this.writer.write(request, (current) => {
      const { treatment, reason, lines, digest } = openProposal(current, id, actor);
      const changed = (problems?: Refusal['problems']): Refusal =>
        new Refusal(
          'conflict',
          `${id} would no longer do what its preview showed, since the ledger has changed. Reject it, and have it proposed again.`,
          problems,
        );
      let plan: ReturnType<typeof planCorrection>;
      try {
        plan = planCorrection(current, validator, {
          treatment,
          reason,
          files: [],
          lines: lines.map((value, place) => ({ file: id, line: place + 1, value })),
        });
      } catch (error) {
        throw error instanceof Refusal && error.code !== 'storage' ? changed(error.problems) : error;
      }
      const { outcome, drafts, survives } = plan;
      if (outcome.id === null || outcome.digest !== digest) throw changed();
      const approval = draftOfAdministration(
        { type: 'CorrectionApproved', id: decisionIdOf(id), proposal: id, correction: outcome.id },
        'proposals',
      );
      return {
        ...plan,
        drafts: (): Draft[] => [...(drafts?.() ?? []), approval],
        survives: (entry) => !isAboutProposals(entry) && survives?.(entry) === true,
      };
    });
    return { ...(await this.correctFacts.recalled(written)), dryRun: false, reports: [] };
  }

  async reject(request: Signed & { readonly id: string; readonly reason: string }): Promise<Written<{ id: string }>> {
    const { id, actor, reason } = request;
    if (!TEXT.accepts(reason))
      throw new Refusal('usage', `A rejection needs a reason, of at most ${LIMITS.textLength} characters.`);
    return this.writer.write(request, (current) => {
      openProposal(current, id, actor);
      return {
        outcome: { id },
        drafts: () => [
          draftOfAdministration(
            { type: 'CorrectionRejected', id: decisionIdOf(id), proposal: id, reason },
            'proposals',
          ),
        ],
      };
    });
  }
}
