import { type FactsImported, isObservationType, positionInId, present, Refusal } from '#events';
import { eventOf } from '#ledger';
import { type Current, type Version, Versions } from '#projections';

/** Twenty years of closes for forty shares, and more. Each cancellation is an event, which the fold holds in memory. */
const MOST_FACTS = 250_000;

/** The facts that an import stored, as it stored them, if `id` is that of its `FactsImported` event. */
export function factsOfImport({ fold, head }: Current, id: string): Version[] | undefined {
  const position = positionInId(id) ?? 0;
  const receipt = id === `facts-imported-${position}` && position <= head.position && fold.catalog.entry(position);
  if (!receipt || receipt.type !== 'FactsImported' || receipt.position !== position) return undefined;
  const { facts } = eventOf<FactsImported>(fold.catalog.record(position));
  if (facts > MOST_FACTS) {
    throw new Refusal(
      'too-large',
      `${id} stored ${facts} facts, and one correction withdraws ${MOST_FACTS} at most. Correct those that are wrong, in parts.`,
    );
  }
  const versions = new Versions(fold, head.position);
  return fold.catalog
    .entriesBetween(receipt.commitStart - 1, position)
    .filter(({ role, type }) => role === 'reference' || isObservationType(type))
    .flatMap((entry) => Array.from({ length: entry.count }, (_, row) => present(versions.at(entry.position + row))));
}
