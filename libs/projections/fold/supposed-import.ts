import { idOf, type ReferenceFact } from '#events';
import { knownOf } from '#methodology';
import { Fold } from './fold';
import { Knowledge } from './knowledge';
import { Snapshots } from './snapshots';
import { Timeline } from './timeline';

/** Nothing that rests on facts which are not stored may reach the cache. */
class BorrowedSnapshots extends Snapshots {
  override store(): void {}
}

/** The history as it would be if some facts were imported just after a position. */
export function supposingImport({ catalog }: Fold, position: number, facts: readonly ReferenceFact[]): Timeline {
  const trial = new Fold(catalog);
  trial.advanceTo(position);
  // They stand between two whole positions, since the catalog may hold real events at the next ones.
  const placeOf = (count: number): number => position + count / (facts.length + 1);
  facts.forEach((fact, before) => trial.references.add(knownOf(fact, idOf(fact), placeOf(before + 1))));
  return new Timeline(new Knowledge(trial, placeOf(facts.length)), new BorrowedSnapshots(trial), 'all');
}
