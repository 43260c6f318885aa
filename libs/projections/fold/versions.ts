import {
  type Fact,
  factOf,
  isObservation,
  isObservationType,
  naturalKeyOf,
  type Observation,
  observationId,
  observationOf,
  positionInId,
  present,
  type ReferenceFact,
  rowAt,
  seriesOf,
} from '#events';
import { eventOf } from '#ledger';
import type { Change } from './corrected-facts';
import type { StoredData } from './fact-view';

/** One version of a stored fact. A cancellation is a version without a fact. */
export interface Version {
  readonly id: string;
  readonly position: number;
  readonly origin: number;
  readonly fact: Fact | undefined;
}

const versionOf = ({ id, position, origin, fact }: Change): Version => ({ id, position, origin, fact });

/** Finds stored facts by id or natural key, and follows their corrections up to a position. */
export class Versions {
  constructor(
    private readonly stored: StoredData,
    private readonly position: number,
  ) {}

  /** The version that now stands in place of this one. */
  current(version: Version): Version {
    const last = this.stored.corrected.lastChangeOf(version.origin, this.position);
    return last ? versionOf(last) : version;
  }

  isCurrent(version: Version): boolean {
    const last = this.stored.corrected.lastAmendmentOf(version.origin, this.position);
    return (last ?? version).position === version.position;
  }

  /** The fact, or correction of one, at a position. */
  at(position: number): Version | undefined {
    const { catalog, corrected, tape } = this.stored;
    const entry = position <= this.position ? catalog.entry(position) : undefined;
    if (entry === undefined) return undefined;
    if (isObservationType(entry.type)) {
      const { observation } = rowAt(entry.type, tape.open(entry.position).pack, position - entry.position);
      return { id: observationId(observation, position), position, origin: position, fact: factOf(observation) };
    }
    if (entry.role === 'reference') {
      const { line, ...fact } = eventOf<ReferenceFact & { id: string; line: number }>(catalog.record(position));
      return { id: fact.id, position, origin: position, fact: fact as ReferenceFact };
    }
    const [change] = corrected.between(position - 1, position);
    return change && versionOf(change);
  }

  withId(id: string): Version | undefined {
    const position = this.stored.catalog.positionOfId(id, this.position) ?? positionInId(id);
    const version = position === undefined ? undefined : this.at(position);
    return version?.id === id ? version : undefined;
  }

  /** Every version that has had this fact's natural key, current or not. */
  withKeyOf(fact: Fact): Version[] {
    const { references, corrected } = this.stored;
    const key = naturalKeyOf(fact);
    const imported = isObservation(fact)
      ? this.positionsOf(observationOf(fact)).map((position) => present(this.at(position)))
      : references.withKey(key);
    const changes = isObservation(fact) ? corrected.at(observationOf(fact)) : corrected.facts.withKey(key);
    return [...imported, ...changes.map(versionOf)].filter(({ position }) => position <= this.position);
  }

  private positionsOf({ type, name, day, stamp }: Observation): number[] {
    const { catalog, tape } = this.stored;
    const series = seriesOf(type, name);
    const found =
      stamp === undefined
        ? catalog.observations.dailyIn(series, day, day, 0, this.position)
        : tape.between(series, day, stamp, stamp, this.position);
    return found.map(({ position }) => position).sort((a, b) => a - b);
  }
}
