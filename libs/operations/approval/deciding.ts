import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { describeProblem, draftOfAdministration, present, type ReferenceFact, Refusal, type SourceFile } from '#events';
import { bytesInput, type TableOptions } from '#importers';
import { type Answer, type Current, type FactChange, Projector } from '#projections';
import { ImportFacts } from '../import/import-facts';
import { loadValidator } from '../intake/sources';
import { LedgerWriter, type Written } from '../writing/writer';
import { type DecisionEffects, effectsOfDecision } from './decision-effects';
import { decisionWarnings } from './decision-warnings';
import {
  approvalOfDecision,
  checkLines,
  DECISION_SOURCE,
  type NewFacts,
  newFactsOf,
  proposalOfDecision,
  stillNewFacts,
} from './decision-rules';
import { ApprovalNeeded, firstNeedingApproval, fourEyesGuard, isDecision } from './four-eyes-control';
import { addedFact, decisionIdOf, proposalNamed } from './proposal-view';
import { cannotAlterProposals, type Signed } from './proposals';

export interface DecisionPreview extends Answer, Omit<DecisionEffects, 'daysOutOfReach'> {
  readonly needsApproval: boolean;
  /** The new facts, and how many lines the ledger says already. */
  readonly facts: readonly FactChange[];
  readonly repeats: number;
  readonly warnings: readonly string[];
}

export interface SubmitRequest extends Signed {
  /** Any facts but prices, levels and rates. */
  readonly facts: readonly unknown[];
  /** For a proposal. The default is the first reason among the facts. */
  readonly reason?: string;
  /** Ask for a second person even where the controls do not. */
  readonly propose?: boolean;
}

export interface ProposeFileRequest extends Signed {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly table?: TableOptions;
  readonly reason?: string;
}

interface Submission {
  readonly status: 'stored' | 'proposed' | 'unchanged';
  readonly proposal: string | null;
  /** How many facts were stored, which for a proposal is none. */
  readonly added: number;
  readonly warnings: readonly string[];
}

export type Submitted = Written<Submission>;
export type DecisionApproval = Written<{ id: string; added: number; warnings: readonly string[] }>;

function previewOf(current: Current, { facts, repeats, warnings }: NewFacts): DecisionPreview {
  const { daysOutOfReach, ...effects } = effectsOfDecision(current, facts);
  return {
    position: current.head.position,
    needsApproval: firstNeedingApproval(current, facts) !== undefined,
    facts: facts.map(addedFact),
    repeats,
    warnings: [
      ...warnings,
      ...decisionWarnings(current, facts),
      ...daysOutOfReach.map((day) => `What takes effect on ${day} is too far off for its effects to be worked out.`),
    ],
    ...effects,
  };
}

/** Facts that one person enters and, under four eyes, another approves. */
@Injectable()
export class Deciding {
  constructor(
    private readonly projector: Projector,
    private readonly writer: LedgerWriter,
    private readonly importFacts: ImportFacts,
  ) {}

  /** What some facts would do to each index, on the latest prices. It stores nothing. */
  async preview({ facts }: { readonly facts: readonly unknown[] }): Promise<DecisionPreview> {
    const validator = await loadValidator();
    const preview = await this.projector.read((current) => previewOf(current, newFactsOf(current, validator, facts)));
    return this.withImportWarnings(preview, facts);
  }

  /** For an open proposal, what approving it now would do. For another, the same just before it was decided. */
  async previewOf({ id }: { readonly id: string }): Promise<DecisionPreview> {
    const validator = await loadValidator();
    const [proposal, preview] = await this.projector.read(({ fold, head }) => {
      const proposal = proposalNamed(fold, id, head.position);
      if (proposal.kind !== 'decision')
        throw new Refusal('usage', `${id} proposes a correction. Its effects are in the proposal itself.`);
      const ended = fold.catalog.positionOfId(decisionIdOf(id), head.position);
      const then = ended === undefined ? head : fold.catalog.headAt(present(fold.catalog.entry(ended)).commitStart - 1);
      const current = { fold, head: then };
      return [proposal, previewOf(current, stillNewFacts(current, validator, proposal))] as const;
    });
    return proposal.status === 'open' ? this.withImportWarnings(preview, proposal.lines) : preview;
  }

  /** Stores the facts, or proposes them if four eyes is on and one of them needs it. */
  async submit(request: SubmitRequest): Promise<Submitted> {
    checkLines(request.facts);
    const stored = request.propose ? undefined : await this.storedAtOnce(request);
    return stored ?? this.propose(request, []);
  }

  /** Proposes the new decisions in a file, with the listings that they may need. The rest needs no approval. */
  async proposeFile({ name, bytes, table, ...request }: ProposeFileRequest): Promise<Submitted> {
    let facts: ReferenceFact[] = [];
    const { added, conflicts } = await this.importFacts.run({
      files: [bytesInput(name, Buffer.from(bytes))],
      table,
      dryRun: true,
      guard: (_, admitted) => void (facts = admitted.map(({ fact }) => fact)),
    });
    facts = facts.some(isDecision) ? facts.filter((fact) => isDecision(fact) || fact.type === 'InstrumentListed') : [];
    const rest = added - facts.length;
    const warnings = [
      ...conflicts.map(describeProblem),
      ...(rest > 0
        ? [`${rest} of the file's new facts need no approval, and are not proposed. Import it for those.`]
        : []),
    ];
    const files = [{ name, sha256: createHash('sha256').update(bytes).digest('hex') }];
    return this.propose({ ...request, facts }, files, warnings);
  }

  async approve(request: Signed & { readonly id: string }): Promise<DecisionApproval> {
    const { id, actor } = request;
    const validator = await loadValidator();
    return this.writer.write(request, (current) => {
      const { facts, warnings, drafts } = approvalOfDecision(current, validator, id, actor);
      return { outcome: { id, added: facts.length, warnings }, drafts: () => drafts, survives: cannotAlterProposals };
    });
  }

  private async storedAtOnce({ facts, reason, propose, ...options }: SubmitRequest): Promise<Submitted | undefined> {
    let cautions: readonly string[] = [];
    try {
      const written = await this.importFacts.run({
        ...options,
        facts,
        source: DECISION_SOURCE,
        guard: (current, admitted) => {
          fourEyesGuard(current, admitted);
          cautions = decisionWarnings(
            current,
            admitted.map(({ fact }) => fact),
          );
        },
      });
      // A retry is answered as the first try was, and that may have made a proposal.
      if ('proposal' in written) return written as unknown as Submitted;
      const { position, added, warnings, replayed } = written;
      const status = added > 0 ? 'stored' : 'unchanged';
      return { position, status, proposal: null, added, warnings: [...warnings, ...cautions], replayed };
    } catch (error) {
      if (error instanceof ApprovalNeeded) return undefined;
      throw error;
    }
  }

  private async propose(
    request: SubmitRequest,
    files: readonly SourceFile[],
    noted: readonly string[] = [],
  ): Promise<Submitted> {
    const validator = await loadValidator();
    return this.writer.write<Submission>(request, (current) => {
      const { facts, warnings: own } = newFactsOf(current, validator, request.facts);
      const warnings = [...noted, ...own, ...decisionWarnings(current, facts)];
      if (facts.length === 0) return { outcome: { status: 'unchanged', proposal: null, added: 0, warnings } };
      const proposed = proposalOfDecision(current, { facts, reason: request.reason, files });
      return {
        outcome: { status: 'proposed', proposal: proposed.id, added: 0, warnings },
        drafts: () => [draftOfAdministration(proposed, 'proposals')],
        survives: cannotAlterProposals,
      };
    });
  }

  private async withImportWarnings(preview: DecisionPreview, facts: readonly unknown[]): Promise<DecisionPreview> {
    const { warnings } = await this.importFacts.run({ facts, source: DECISION_SOURCE, dryRun: true });
    return { ...preview, warnings: [...new Set([...warnings, ...preview.warnings])] };
  }
}
