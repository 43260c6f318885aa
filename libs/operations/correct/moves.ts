import { type Fact, isObject } from '#events';
import type { FactValidator } from '#events/validation';
import { compareAnnouncements, type Known } from '#methodology';
import type { Knowledge } from '#projections';
import { isRepeatable, type Repeatable, twinsOf } from '../doubts/twins';
import type { CorrectionLine } from './targets';

/** What all the announcements of one dividend share, or else the one action. */
function identityOf(fact: Repeatable): string {
  return 'dividend' in fact ? fact.dividend : [fact.type, fact.instrument, fact.exDate].join('\n');
}

function storedAs({ facts }: Knowledge, fact: Repeatable): Known<Repeatable>[] {
  const stored = facts.all('dividend' in fact ? 'dividend' : 'action', fact.instrument);
  return stored.filter((known) => identityOf(known.fact) === identityOf(fact));
}

/** The values that put `fact` in the place of `twin`. The dividend's earlier announcements go with it. */
function moving(knowledge: Knowledge, fact: Repeatable, twin: Known<Repeatable>): object[] {
  const cancelled = ({ id }: Known): object => ({ type: 'FactCancelled', corrects: id });
  const versions = storedAs(knowledge, twin.fact);
  if (storedAs(knowledge, fact).length > 0) return [fact, ...versions.map(cancelled)];
  return versions.map((known) => {
    const { id: corrects, fact: earlier } = known;
    if (corrects === twin.id) return { ...fact, corrects };
    const { id, ...rest } = earlier;
    const comesBefore = 'dividend' in earlier && 'dividend' in fact && compareAnnouncements(earlier, fact) < 0;
    return comesBefore ? { ...rest, dividend: fact.dividend, corrects } : cancelled(known);
  });
}

/**
 * A table knows a dividend or an action by its ex-date, so one whose date is corrected would look like another that was
 * missed. Where the ledger has its twin a few days away, and the table has not, the row replaces that twin.
 */
export function withMoves(
  knowledge: Knowledge,
  validator: FactValidator,
  lines: readonly CorrectionLine[],
): CorrectionLine[] {
  const factIn = (value: unknown): Repeatable | undefined =>
    isObject(value) && isRepeatable(value as unknown as Fact) && validator.problems(value).length === 0
      ? (value as unknown as Repeatable)
      : undefined;
  const facts = lines.map(({ value }) => factIn(value));
  const claimed = new Set(facts.flatMap((fact) => (fact ? identityOf(fact) : [])));
  const natureOf = (fact: Repeatable): string => ('nature' in fact ? fact.nature : '');
  return lines.flatMap((line, place) => {
    const fact = facts[place];
    if (fact === undefined) return line;
    const [twin, another] = twinsOf(knowledge, fact).filter(
      ({ fact: other }) =>
        !claimed.has(identityOf(other)) && other.exDate !== fact.exDate && natureOf(other) === natureOf(fact),
    );
    if (twin === undefined || another) return line;
    claimed.add(identityOf(twin.fact));
    return moving(knowledge, fact, twin).map((value) => ({ ...line, value }));
  });
}
