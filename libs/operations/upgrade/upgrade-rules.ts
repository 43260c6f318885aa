import { Injectable } from '@nestjs/common';
import { NEWEST_RULES, Refusal, type RulesVersion, type Treatment, type Wound } from '#events';
import { Projector } from '#projections';
import { compensate, type CorrectionInput } from '../correct/compensation';
import { checkTerms, type Corrected, CorrectFacts } from '../correct/correct-facts';
import { planCorrection } from '../correct/plan';
import { loadValidator } from '../intake/sources';
import type { WithProgress } from '../progress';
import { VerifyLedger } from '../verify/verify-ledger';
import { LedgerWriter, type WriteOptions } from '../writing/writer';
import { checkUpgrade } from './upgrade-terms';

export interface UpgradeRequest extends WriteOptions, WithProgress {
  /** `forward` leaves closed days on the rules that made them; `restate` calculates them again. */
  readonly treatment: Treatment;
  readonly reason: string;
  /** Show the effect, and store nothing. */
  readonly dryRun?: boolean;
  /** Put what the first release stored wrongly on record. Without this, such a ledger is refused. */
  readonly recordWounds?: boolean;
}

/** Its `id` is null if the newest rules were in force already. */
export interface Upgraded extends Corrected {
  readonly rules: RulesVersion;
  readonly wounds: readonly Wound[];
}

/** Adopts the newest rules, as a correction that changes no fact. */
@Injectable()
export class UpgradeRules {
  constructor(
    private readonly projector: Projector,
    private readonly writer: LedgerWriter,
    private readonly verifyLedger: VerifyLedger,
    private readonly correctFacts: CorrectFacts,
  ) {}

  async run(request: UpgradeRequest): Promise<Upgraded> {
    checkTerms(request);
    const { treatment, reason, dryRun = false } = request;
    const [wounds, validator] = [await this.wounds(request), await loadValidator()];
    const written = await this.writer.write(dryRun ? { ...request, request: undefined } : request, (current) => {
      const inForce = current.fold.knowledge(current.head.position).rules;
      const upgrade = inForce < NEWEST_RULES ? { rules: NEWEST_RULES, wounds } : undefined;
      if (upgrade) checkUpgrade(inForce, treatment, upgrade);
      const input: CorrectionInput = { treatment, reason, lines: [], files: [], upgrade };
      const plan = planCorrection(current, input, compensate(current, validator, input));
      return dryRun ? { outcome: plan.outcome } : plan;
    });
    return { ...(await this.correctFacts.recalled(written)), dryRun, reports: [], rules: NEWEST_RULES, wounds };
  }

  /** The ledger is verified first: what is wrong in it can be put on record by this commit, and by no later one. */
  private async wounds({ dryRun, recordWounds, onProgress }: UpgradeRequest): Promise<readonly Wound[]> {
    const head = await this.projector.read(({ fold, head: now }) =>
      fold.knowledge(now.position).rules < NEWEST_RULES ? now : undefined,
    );
    const wounds = head ? await this.verifyLedger.wounds(head, { onProgress }) : [];
    if (wounds.length === 0 || recordWounds || dryRun) return wounds;
    throw new Refusal(
      'conflict',
      'The ledger does not verify, in a way that a fault of the first release could have caused. Nothing was stored.',
      wounds.map(({ sentence }) => ({
        message: sentence,
        remedy: 'If that is the cause, upgrade with --record-wounds.',
      })),
    );
  }
}
