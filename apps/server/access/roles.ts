import { COMPILER_DECISION_TYPES, FACT_TYPES, isObject, isObservationType, type Role } from '#events';
import { type ApiKey, Refusal } from '#operations';

/** May read everything. The roles `market-data` and `levels` may not. */
export const READERS: readonly Role[] = ['reader', 'auditor', 'feeder', 'operator', 'approver'];
export const LEVEL_READERS: readonly Role[] = [...READERS, 'levels'];
/** May record a verification, and export a ledger that has controls. */
export const OVERSEERS: readonly Role[] = ['auditor', 'operator', 'approver'];

export interface Caller {
  readonly key: ApiKey | undefined;
}

/** A server without keys stores nothing and serves its own machine alone, so it hides nothing. */
export const hasRole = ({ key }: Caller, roles: readonly Role[]): boolean =>
  key?.roles.some((role) => roles.includes(role)) ?? true;

export type Sender = Extract<Role, 'operator' | 'feeder' | 'market-data'>;

export function senderOf(caller: Caller): Sender {
  return (['operator', 'feeder'] as const).find((role) => hasRole(caller, [role])) ?? 'market-data';
}

const DECISIONS: ReadonlySet<unknown> = new Set(COMPILER_DECISION_TYPES);
const NOT_MARKET_DATA: ReadonlySet<unknown> = new Set(FACT_TYPES.filter((type) => !isObservationType(type)));

/** A feed states what the market did. Overriding a rule takes an operator. */
export function checkMayState(facts: readonly unknown[], sender: Sender): void {
  if (sender === 'operator') return;
  const barred = sender === 'feeder' ? DECISIONS : NOT_MARKET_DATA;
  const type = facts.filter(isObject).find((fact) => barred.has(fact['type']))?.['type'];
  if (type === undefined) return;
  const why = DECISIONS.has(type)
    ? 'is a decision of the Compiler, and needs the role operator'
    : 'is not a price, level or rate, and needs the role feeder or operator';
  throw new Refusal('forbidden', `${String(type)} ${why}. Nothing was stored.`);
}
