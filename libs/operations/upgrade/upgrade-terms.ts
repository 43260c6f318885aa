import { Refusal, type RulesVersion, type Treatment } from '#events';
import type { CorrectionInput } from '../correct/compensation';

/** `verify` holds a stored upgrade to this too. */
export function checkUpgrade(
  inForce: RulesVersion,
  treatment: Treatment,
  { rules, wounds }: NonNullable<CorrectionInput['upgrade']>,
): void {
  if (!Number.isInteger(rules) || rules <= inForce)
    throw new Refusal('conflict', `Rules ${inForce} are in force, and rules only go forward.`);
  if (treatment === 'forward' && wounds.some(({ kind }) => kind === 'figure'))
    throw new Refusal(
      'conflict',
      'Figures that do not follow from the facts cannot be left standing. Upgrade with --restate.',
    );
}
