import type { FactOf, ReferenceFact } from '#events';
import { type Current, lastPricedDay, suspectCloses } from '#projections';
import { keysAt } from '../keys/key-rules';

const CONTROLS = {
  maxMovePercent: 'the check on suspect prices',
  staleAfterSeconds: 'the check on quiet feeds',
  waitForCloses: 'the wait for official closes',
  fourEyes: 'four eyes',
} as const;

function hasTwoPairsOfEyes({ fold, head }: Current): boolean {
  const keys = [...keysAt(fold, head.position).values()].filter(({ revokedAt }) => revokedAt === null);
  return keys.some(
    (one) =>
      one.roles.includes('operator') && keys.some(({ name, roles }) => name !== one.name && roles.includes('approver')),
  );
}

function ofControls(current: Current, fact: FactOf<'ControlsSet'>): string[] {
  const { controls } = current.fold.knowledge(current.head.position);
  const names = Object.keys(CONTROLS) as (keyof typeof CONTROLS)[];
  return [
    ...names.filter((name) => controls?.[name] && !fact[name]).map((name) => `This switches off ${CONTROLS[name]}.`),
    ...(fact.fourEyes && !hasTwoPairsOfEyes(current)
      ? ["Four eyes needs an operator's key and an approver's key with another name, and the ledger lacks such a pair."]
      : []),
  ];
}

function ofAcceptance({ fold, head }: Current, { instrument, date }: FactOf<'PriceAccepted'>): string[] {
  const knowledge = fold.knowledge(head.position);
  const { controls, calendar } = knowledge;
  if (!controls?.maxMovePercent || knowledge.isClosed(date)) return [];
  const isPriced = calendar.isOpen(date) && date <= lastPricedDay(knowledge);
  const tradingDay = isPriced ? fold.timeline(head.position).day(date) : undefined;
  const closing = tradingDay && { tradingDay, outcome: tradingDay.close(), indices: tradingDay.indices };
  const suspect = closing && suspectCloses(closing, controls).find(({ name }) => name === instrument);
  return [
    suspect
      ? `This accepts ${instrument} at ${suspect.price}, which is ${suspect.movePercent}% from ${suspect.reference}.`
      : `The latest price of ${instrument} on ${date} is not suspect.`,
    `No later price of ${instrument} on that day will be suspect, however far it moves.`,
  ];
}

/** What a decision does that no figure shows. */
export function decisionWarnings(current: Current, facts: readonly ReferenceFact[]): string[] {
  return facts.flatMap((fact) => {
    if (fact.type === 'ControlsSet') return ofControls(current, fact);
    return fact.type === 'PriceAccepted' ? ofAcceptance(current, fact) : [];
  });
}
