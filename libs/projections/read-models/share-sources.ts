import { addDays, type Day } from '#events';
import { type Explanation, type Known, type Market, shareRatio } from '#methodology';
import { decisionsOf } from './decisions';
import type { Reading } from './reading';

/** The event that last set a basket's share counts outright, and the close after which they held. */
interface Setting {
  readonly day: Day;
  /** Absent for a review that no close has recorded yet. */
  readonly position: number | undefined;
  readonly instruments: readonly string[];
}

const namesOf = (constituents: readonly { readonly instrument: string }[]): string[] =>
  constituents.map(({ instrument }) => instrument);

/** The calculation carries share counts without their history, so the events behind them are looked up here. */
export class ShareSources {
  private readonly settings = new Map<string, Setting | undefined>();

  constructor(private readonly reading: Reading) {}

  /** The composition, review or takeover that set a count, then each action that has changed it since. */
  eventsBehind({ index, instrument, day }: NonNullable<Explanation['sharesOf']>): number[] {
    const key = `${index}\n${day}`;
    if (!this.settings.has(key)) this.settings.set(key, this.settingOf(index, day));
    const setting = this.settings.get(key);
    if (setting === undefined) return [];
    const { facts, calendar } = this.marketOn(index, day);
    const since = calendar.onOrAfter(setting.day);
    const seen = new Set<string>();
    const follow = (name: string, through: Day): number[] => {
      if (seen.size === seen.add(name).size) return [];
      const actions = facts.between('action', name, since, through);
      const births = actions.filter(({ fact }) => fact.type === 'CompanySpunOff' && fact.child === name);
      const mergers = facts.between('acquisition', name, since, calendar.previous(through));
      // Shares that came from a parent or a target count only if the basket held that company.
      const received = [...births, ...mergers].flatMap((known: Known & { fact: { instrument: string } }) => {
        const source = follow(known.fact.instrument, calendar.onOrAfter(known.day));
        return source.length > 0 ? [...source, known.position] : [];
      });
      const set = setting.instruments.includes(name) ? [setting.position ?? 0] : [];
      if (set.length + received.length === 0) return [];
      return [...set, ...received, ...actions.flatMap(({ fact, position }) => (shareRatio(fact) ? position : []))];
    };
    return [...new Set(follow(instrument, day))].filter((position) => position > 0);
  }

  private settingOf(index: string, day: Day): Setting | undefined {
    const { reading } = this;
    const { fact: definition, position } = reading.definition(index);
    const through = day > definition.baseDate ? addDays(day, -1) : day;
    if (definition.kind === 'market-cap') {
      const { facts, calendar } = this.marketOn(index, day);
      const set = facts.latest('composition', index, calendar.onOrBefore(through));
      return set && { day: set.day, position: set.position, instruments: namesOf(set.fact.constituents) };
    }
    const review = decisionsOf(reading, index, through, 'ReviewApplied').findLast((each) => each.day <= through);
    if (review)
      return { day: review.day, position: review.event ?? undefined, instruments: namesOf(review.constituents) };
    return { day: definition.baseDate, position, instruments: namesOf(definition.baseConstituents ?? []) };
  }

  private marketOn(index: string, day: Day): Market {
    const knowledge = this.reading.fold.knowledge(this.reading.positionFor(index, day));
    const { visibility } = knowledge;
    return knowledge.market(visibility.view(visibility.cutoff(day, index), visibility.widenedTo(day, 'close')));
  }
}
