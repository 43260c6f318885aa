import { isObject } from '#events';
import { Refusal } from '#operations';

const DECISIONS: ReadonlySet<unknown> = new Set([
  'CalendarAmended',
  'IndexAmended',
  'ReviewOverridden',
  'RolloverOverridden',
  'OpeningDelayed',
  'PublicationSuspended',
  'LevelsMarkedIndicative',
  'PublicationResumed',
]);

/** A feed states what the market did. Overriding a rule takes an operator. */
export function checkMayState(facts: readonly unknown[], isOperator: boolean): void {
  const decision = isOperator ? undefined : facts.filter(isObject).find((fact) => DECISIONS.has(fact['type']));
  if (decision)
    throw new Refusal(
      'forbidden',
      `${String(decision['type'])} is a decision of the Compiler, and needs the role operator. Nothing was stored.`,
    );
}
