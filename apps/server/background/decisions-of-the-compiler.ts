import { COMPILER_DECISION_TYPES, isObject } from '#events';
import { Refusal } from '#operations';

const DECISIONS: ReadonlySet<unknown> = new Set(COMPILER_DECISION_TYPES);

/** A feed states what the market did. Overriding a rule takes an operator. */
export function checkMayState(facts: readonly unknown[], isOperator: boolean): void {
  const decision = isOperator ? undefined : facts.filter(isObject).find((fact) => DECISIONS.has(fact['type']));
  if (decision)
    throw new Refusal(
      'forbidden',
      `${String(decision['type'])} is a decision of the Compiler, and needs the role operator. Nothing was stored.`,
    );
}
