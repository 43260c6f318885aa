import {
  compareText,
  cutShort,
  differingFields,
  type FactOf,
  type Fact,
  type FactCorrected,
  isObject,
  isObservation,
  plural,
  present,
  type Problem,
  type Problems,
  quoted,
  type Treatment,
} from '#events';
import type { FactValidator } from '#events/validation';
import { compareAnnouncements, type Known, once } from '#methodology';
import { addTo, type Current, type Knowledge, type Version, Versions } from '#projections';
import { Withdrawals } from '../import/withdrawals';
import { reservedIdProblems } from '../intake/references';
import { type Place, placed } from '../intake/sources';
import { factsOfImport } from './whole-import';

export interface CorrectionLine extends Place {
  readonly value: unknown;
}

/** One line's meaning: what stands now, and what is to stand instead. */
export interface Replacement extends Place {
  /** Absent for a fact that was missed. */
  readonly target: Version | undefined;
  /** Absent for a cancellation. */
  readonly fact: Fact | undefined;
  /** The id that the user gave the new version. */
  readonly id?: string;
  /** The import that is being cancelled whole. */
  readonly withdraws?: string;
}

type Meaning = Omit<Replacement, keyof Place>;

class Unclear extends Error {
  constructor(readonly problems: readonly Problem[]) {
    super();
  }
}

const unclear = (field: string, message: string, remedy: string): Unclear => new Unclear([{ field, message, remedy }]);

function withoutId(fact: Fact | undefined): Fact | undefined {
  if (fact === undefined) return undefined;
  const { id, ...rest } = fact;
  return rest as Fact;
}

export function isSame(a: Fact | undefined, b: Fact | undefined): boolean {
  return a && b ? differingFields(a, b).length === 0 : a === b;
}

/** Works out which stored fact each line of a correction is about. */
export class Targets {
  readonly warnings: string[] = [];
  private readonly versions: Versions;
  private readonly knowledge: Knowledge;
  private readonly dividends = once(() => {
    const byKey = new Map<string, Known<FactOf<'DividendAnnounced'>>[]>();
    for (const known of this.knowledge.facts.every('dividend')) addTo(byKey, known.fact.dividend, known);
    return byKey;
  });

  constructor(
    private readonly current: Current,
    private readonly validator: FactValidator,
  ) {
    this.versions = new Versions(current.fold, current.head.position);
    this.knowledge = current.fold.knowledge(current.head.position);
  }

  resolve(lines: readonly CorrectionLine[], problems: Problems): Replacement[] {
    return lines.flatMap(({ file, line, value }) => {
      try {
        return problems.full ? [] : this.meaningsOf(value).map((meaning) => ({ file, line, ...meaning }));
      } catch (error) {
        if (!(error instanceof Unclear)) throw error;
        error.problems.forEach((problem) => problems.add(placed({ file, line }, problem)));
        return [];
      }
    });
  }

  /** A line that says what stands already changes nothing, unless it restates what was only corrected forward. */
  changesAnything({ target, fact }: Replacement, treatment: Treatment): boolean {
    if (target === undefined || !isSame(target.fact, fact)) return true;
    return treatment === 'restate' && this.changeAt(target)?.treatment === 'forward';
  }

  /** The fact that a replacement puts in place, or else the last one that stood. */
  subjectOf({ target, fact }: Replacement): Fact {
    const changes = target ? this.current.fold.corrected.changesOf(target.origin, target.position) : [];
    return present(fact ?? target?.fact ?? changes.findLast(({ was }) => was)?.was);
  }

  /** Another standing fact that has the same natural key. Trades may share theirs. */
  rivalsOf(fact: Fact): Version[] {
    return isObservation(fact) && 'at' in fact
      ? []
      : this.versions.withKeyOf(fact).filter((version) => this.versions.isCurrent(version));
  }

  private meaningsOf(value: unknown): Meaning[] {
    const { corrects, ...fields } = isObject(value) ? value : { corrects: undefined };
    if ('type' in fields && fields.type === 'FactCancelled') return this.cancellations(corrects, Object.keys(fields));
    const problems = this.validator.problems(isObject(value) ? fields : value);
    if (problems.length > 0) throw new Unclear(problems);
    const given = fields as unknown as Fact;
    const sameId = given.id === undefined ? undefined : this.withId(given.id);
    const named = corrects === undefined || corrects === null ? sameId : this.named(corrects);
    if (sameId && sameId.origin !== named?.origin)
      throw unclear('id', `The id ${quoted(given.id)} belongs to another fact.`, 'Choose another id, or leave it out.');
    if (!sameId && reservedIdProblems(given.id).length > 0) throw new Unclear(reservedIdProblems(given.id));
    const target = named
      ? this.versions.current(named)
      : corrects === null
        ? this.equalTo(given)
        : this.byNaturalKey(given);
    const type = (named?.fact ?? target?.fact ?? given).type;
    if (type !== given.type)
      throw unclear(
        'type',
        `A ${given.type} cannot replace a ${type}.`,
        'Cancel that fact on one line, and add this one on another.',
      );
    return [{ target, fact: withoutId(given), id: sameId ? undefined : given.id }];
  }

  private cancellations(corrects: unknown, fields: readonly string[]): Meaning[] {
    const extra = fields.find((field) => field !== 'type' && field !== 'note');
    if (extra) throw unclear(cutShort(extra, 60), 'FactCancelled has no such field.', 'Give "corrects" alone.');
    const imported = typeof corrects === 'string' && this.withdrawing(corrects);
    if (imported) return imported;
    const { fold } = this.current;
    const made = fold.chronicle.corrections.find(({ id }) => id === corrects);
    if (made?.changes === 0)
      throw unclear('corrects', `${made.id} is an upgrade, which cannot be undone.`, 'Correct the facts instead.');
    const undone = made ? fold.corrected.between(made.position, made.position + made.changes) : [];
    // Cancelling a whole correction puts back what it replaced.
    if (undone.length > 0) {
      return undone.map((change) => {
        const target = this.versions.current({ ...change, fact: change.fact });
        if (isSame(target.fact, change.fact) || isSame(target.fact, change.was))
          return { target, fact: withoutId(change.was) };
        throw unclear(
          'corrects',
          `${change.id} has been corrected again, by ${target.id}.`,
          'Correct that version instead.',
        );
      });
    }
    const named = this.named(corrects);
    // So does cancelling a cancellation.
    return [
      { target: this.versions.current(named), fact: named.fact ? undefined : withoutId(this.changeAt(named)?.was) },
    ];
  }

  /** What a correction has put in the place of an import's fact is no part of that import, and stays. */
  private withdrawing(id: string): Meaning[] | undefined {
    const spared: string[] = [];
    const meanings = factsOfImport(this.current, id)?.flatMap((first) => {
      const target = this.versions.current(first);
      if (target === first || target.fact === undefined || isSame(target.fact, first.fact))
        return { target, fact: undefined, withdraws: id };
      spared.push(target.id);
      return [];
    });
    if (spared.length > 0) {
      const named = `${spared.slice(0, 5).join(', ')}${spared.length > 5 ? ' and others' : ''}`;
      this.warnings.push(`Corrections have replaced ${plural(spared.length, 'fact')} of ${id}, and stand: ${named}.`);
    }
    return meanings;
  }

  /** The id of a fact that was withdrawn with its import names the one that came in its place, if one did. */
  private withId(id: string): Version | undefined {
    const heir = new Withdrawals(this.current).idInPlaceOf(id);
    return (heir === id ? undefined : this.versions.withId(heir)) ?? this.versions.withId(id);
  }

  private named(id: unknown): Version {
    const version = typeof id === 'string' ? this.withId(id) : undefined;
    if (version) return version;
    throw unclear(
      'corrects',
      id === undefined ? 'It is missing.' : `No stored fact has the id ${quoted(id)}.`,
      'Find the id with `index-ledger events`.',
    );
  }

  private equalTo(fact: Fact): Version | undefined {
    return this.versions
      .withKeyOf(fact)
      .find((version) => this.versions.isCurrent(version) && isSame(version.fact, fact));
  }

  private byNaturalKey(fact: Fact): Version | undefined {
    const sameKey = this.versions.withKeyOf(fact);
    const standing = sameKey.filter((version) => this.versions.isCurrent(version));
    const match = standing.length > 1 ? this.equalTo(fact) : (standing[0] ?? this.latestAnnouncement(fact));
    if (match === undefined && standing.length > 1) {
      const remedy = `Name one with "corrects" (${standing
        .slice(0, 5)
        .map(({ id }) => id)
        .join(', ')}), or write "corrects": null for one that was missed.`;
      throw unclear('at', `${standing.length} stored facts have this instant.`, remedy);
    }
    return (
      match ?? sameKey.map((version) => this.versions.current(version)).find((version) => version.fact === undefined)
    );
  }

  /** A dividend is known by its key, and an index's points by their ex-date, whenever they were announced. */
  private latestAnnouncement(fact: Fact): Version | undefined {
    let announcements: readonly Known<{ announcedOn: string } & Fact>[] = [];
    if (fact.type === 'DividendAnnounced')
      announcements = (this.dividends().get(fact.dividend) ?? []).toSorted((a, b) =>
        compareAnnouncements(a.fact, b.fact),
      );
    else if (fact.type === 'DividendPointsAnnounced') {
      announcements = this.knowledge.facts
        .all('points', fact.index)
        .filter(({ day }) => day === fact.exDate)
        .sort((a, b) => compareText(a.fact.announcedOn, b.fact.announcedOn));
    } else return undefined;
    return announcements.findLast((known) => known.fact.announcedOn === fact.announcedOn) ?? announcements.at(-1);
  }

  private changeAt({ origin, position }: Version): FactCorrected | undefined {
    return this.current.fold.corrected.changesOf(origin, position).find((change) => change.position === position);
  }
}
