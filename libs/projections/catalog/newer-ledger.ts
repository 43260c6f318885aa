import { EVENT_TYPES, FACT_TYPES, isObject, NEWEST_RULES, quoted, Refusal } from '#events';
import { hashOf, type LedgerRecord } from '#ledger';
import { KINDS } from '#methodology';

/** A sound event that this program does not know. A backup would be no remedy: it would lose good events. */
export class NewerLedger extends Refusal {
  constructor(position: number, what: string) {
    super(
      'storage',
      `The event at position ${position} has ${what}, which this release does not know. Its hash is good, so a newer release wrote it. Upgrade the program.`,
    );
  }
}

const TYPES: ReadonlySet<string> = new Set(EVENT_TYPES);
const WITH_NAMES: ReadonlySet<string> = new Set(['RulesAdopted', 'IndexDefined', 'FactAdded', 'FactReplaced']);

function unknownIn({ type, data }: LedgerRecord): string | undefined {
  if (!TYPES.has(type)) return `the type ${quoted(type)}`;
  if (!WITH_NAMES.has(type)) return undefined;
  const event: Record<string, unknown> = { type, ...(JSON.parse(data) as object) };
  if (type === 'RulesAdopted')
    return Number(event['rules']) > NEWEST_RULES ? `rules ${Number(event['rules'])}` : undefined;
  const fact = isObject(event['fact']) ? event['fact'] : event;
  if (!FACT_TYPES.includes(String(fact['type']))) return `a fact of the type ${quoted(fact['type'])}`;
  const isKnown = fact['type'] !== 'IndexDefined' || KINDS.some(({ name }) => name === fact['kind']);
  return isKnown ? undefined : `the kind of index ${quoted(fact['kind'])}`;
}

/** Throws if the record names something unknown: a `NewerLedger` if its hash holds, and a plain error if not. */
export function checkKnown(record: LedgerRecord, previousHash: () => string): void {
  const what = unknownIn(record);
  if (what === undefined) return;
  throw hashOf(previousHash(), record) === record.hash ? new NewerLedger(record.position, what) : new Error(what);
}
