import { Injectable } from '@nestjs/common';
import { describeProblem, LIMITS, Problems, Refusal, TEXT, type Treatment } from '#events';
import type { TableReport } from '#importers';
import { CorrectionProjection, Projector } from '#projections';
import { Clock } from '../clock';
import { type FactInput, loadValidator, Sources } from '../intake/sources';
import { LedgerWriter, type WriteOptions, type Written } from '../writing/writer';
import { compensate, CORRECTION_REFUSED, type CorrectionInput } from './compensation';
import { backAdjustments, correctionDoubts } from './correction-doubts';
import { withMoves } from './moves';
import { type CorrectionOutcome, planCorrection } from './plan';
import { expandShorthand } from './shorthand';
import type { CorrectionLine } from './targets';

/**
 * A line replaces the fact that its `corrects` names, else the stored fact with the same natural key, else it is one
 * that was missed. `{"type":"FactCancelled","corrects":ID}` withdraws a fact, or undoes a whole correction or import.
 */
export interface CorrectRequest extends FactInput, WriteOptions {
  readonly treatment: Treatment;
  readonly reason: string;
  /** In place of files or facts: a common correction in words, such as `['price', 'X07', '2021-11-17', '197.549']`. */
  readonly words?: readonly string[];
  /** Show the effect, and store nothing. */
  readonly dryRun?: boolean;
  /** Take a table's closes even if they look like the stored ones, back-adjusted for a later split. */
  readonly allowAdjusted?: boolean;
}

export interface Corrected extends Written<CorrectionOutcome> {
  readonly dryRun: boolean;
  readonly reports: readonly TableReport[];
  /** What looks doubtful in the facts that it puts in place. */
  readonly warnings?: readonly string[];
}

const ADJUSTED = `${CORRECTION_REFUSED} It would put adjusted prices in the place of true ones. Download unadjusted prices; or, if the stored closes really are wrong, give --allow-adjusted.`;

export function checkTerms({ treatment, reason }: Pick<CorrectRequest, 'treatment' | 'reason'>): void {
  if (treatment !== 'restate' && treatment !== 'forward')
    throw new Refusal('usage', 'Say how closed days are treated: restate, or forward.');
  if (!TEXT.accepts(reason))
    throw new Refusal('usage', `A correction needs a reason, of at most ${LIMITS.textLength} characters.`);
}

/** Corrects stored facts with compensating events. */
@Injectable()
export class CorrectFacts {
  constructor(
    private readonly projector: Projector,
    private readonly writer: LedgerWriter,
    private readonly corrections: CorrectionProjection,
    private readonly clock: Clock,
  ) {}

  async run(request: CorrectRequest): Promise<Corrected> {
    const { dryRun = false, table, allowAdjusted } = request;
    const { reports, ...input } = await this.read(request);
    const validator = await loadValidator();
    const written = await this.writer.write(dryRun ? { ...request, request: undefined } : request, (current) => {
      const knowledge = current.fold.knowledge(current.head.position);
      const lines = table ? withMoves(knowledge, validator, input.lines) : input.lines;
      const compensation = compensate(current, validator, { ...input, lines });
      const adjusted = backAdjustments(current, lines, compensation).slice(0, LIMITS.problemsListed);
      if (table && !allowAdjusted && adjusted.length > 0) throw new Refusal('invalid-input', ADJUSTED, adjusted);
      const warnings = [
        ...compensation.warnings,
        ...adjusted.map(describeProblem),
        ...correctionDoubts(compensation, this.clock.now()),
      ];
      const plan = planCorrection(current, input, compensation);
      const outcome = { ...plan.outcome, warnings };
      return dryRun ? { outcome } : { ...plan, outcome, receipt: plan.receipt && { ...plan.receipt, warnings } };
    });
    return { ...(await this.recalled(written)), dryRun, reports };
  }

  /** The receipt of a repeated request leaves out what can be large, since the ledger holds that anyway. */
  async recalled(written: Written<CorrectionOutcome>): Promise<Written<CorrectionOutcome>> {
    if (!written.replayed || written.id === null) return written;
    const { facts, effects, lateFacts } = await this.corrections.notice({ id: written.id });
    return { ...written, facts, lateFacts, effects: written.treatment === 'restate' ? effects : written.effects };
  }

  async read(request: CorrectRequest): Promise<CorrectionInput & Pick<Corrected, 'reports'>> {
    const { treatment, reason, words } = request;
    checkTerms(request);
    const facts = words
      ? [await this.projector.read(({ fold, head }) => expandShorthand(words, fold.knowledge(head.position)))]
      : request.facts;
    const sources = await Sources.of({ ...request, facts }, this.projector);
    const problems = new Problems();
    const lines: CorrectionLine[] = [];
    for await (const batch of sources.batches(problems)) {
      for (const line of batch.lines) lines.push({ file: batch.file, ...line });
      if (lines.length > LIMITS.factsPerCorrection) {
        throw new Refusal(
          'invalid-input',
          `${batch.file}: a correction takes ${LIMITS.factsPerCorrection} facts at most. Keep only those that are wrong.`,
        );
      }
    }
    problems.refuseIfAny(CORRECTION_REFUSED);
    if (lines.length === 0)
      throw new Refusal('invalid-input', 'There is nothing to correct with: the input holds no fact.');
    return { treatment, reason, lines, files: await sources.files(), reports: sources.reports };
  }
}
