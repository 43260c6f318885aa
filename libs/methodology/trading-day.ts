import { type ClosingLevel, type Day, type Decided, type MarkLevel, present } from '#events';
import { attempt, Incalculable } from './figure';
import { type IndexClose, IndexDay } from './index-day';
import type { Definition, IndexState, Past } from './kind';
import { kindOf } from './kinds';
import type { Mark } from './mark';
import type { Hours } from './market/calendar';
import type { Market } from './market/market';

/** Each index after a close. One that could not be calculated holds the reason, so that the others carry on. */
export type States = ReadonlyMap<string, IndexState | Incalculable>;

/** What a close determines. */
export interface DayOutcome {
  readonly day: Day;
  readonly levels: readonly ClosingLevel[];
  readonly decided: readonly Decided[];
  readonly failures: ReadonlyMap<string, Incalculable>;
  readonly states: States;
}

/** The last day of an index that has ended before `day`. */
export function discontinuedBy({ facts, calendar }: Market, index: string, day: Day): Day | undefined {
  const [end] = facts.between('discontinuation', index, '', calendar.previous(day));
  return end && calendar.onOrAfter(end.day);
}

/** All indices on one day. Each is opened when first asked for, and so after those it depends on. */
export class TradingDay {
  private readonly definitions: ReadonlyMap<string, Definition>;
  private readonly opened = new Map<string, IndexDay>();
  private outcome: DayOutcome | undefined;

  constructor(
    readonly day: Day,
    definitions: readonly Definition[],
    private readonly before: States,
    private readonly past: Past,
  ) {
    const running = definitions.filter(({ fact }) => fact.baseDate <= day && !this.endOf(fact.index));
    this.definitions = new Map(running.map((known) => [known.fact.index, known]));
  }

  /** The indices that have started, and have not been discontinued. */
  get indices(): string[] {
    return [...this.definitions.keys()];
  }

  has(index: string): boolean {
    return this.definitions.has(index);
  }

  index(index: string): IndexDay {
    let opened = this.opened.get(index);
    if (opened === undefined) this.opened.set(index, (opened = this.open(index)));
    return opened;
  }

  hours(index: string): Hours {
    return (
      kindOf(present(this.definitions.get(index)).fact).hours ??
      this.past.marketOn(index, this.day).calendar.hours(this.day)
    );
  }

  /** The levels of a live mark. An index that lacks an input is left out, and does not hold back the others. */
  publish(mark: Mark): { levels: MarkLevel[]; failures: Map<string, Incalculable> } {
    const levels: MarkLevel[] = [];
    const failures = new Map<string, Incalculable>();
    for (const index of this.definitions.keys()) {
      const level = attempt(() => this.index(index).at(mark));
      if (level instanceof Incalculable) failures.set(index, level);
      else if (level) levels.push(level);
    }
    return { levels, failures };
  }

  close(): DayOutcome {
    if (this.outcome) return this.outcome;
    const levels: ClosingLevel[] = [];
    const decided: Decided[] = [];
    const failures = new Map<string, Incalculable>();
    const states = new Map<string, IndexState | Incalculable>();
    for (const index of this.definitions.keys()) {
      const closed: IndexClose | Incalculable = attempt(() => this.index(index).close());
      states.set(index, closed instanceof Incalculable ? closed : closed.state);
      if (closed instanceof Incalculable) {
        failures.set(index, closed);
        continue;
      }
      decided.push(...closed.decided);
      if (closed.level === undefined) continue;
      const flags = [...new Set(closed.level.flags)];
      levels.push({ index, level: this.index(index).published(closed.level), ...(flags.length > 0 && { flags }) });
    }
    return (this.outcome = { day: this.day, levels, decided, failures, states });
  }

  private endOf(index: string): Day | undefined {
    return discontinuedBy(this.past.marketOn(index, this.day), index, this.day);
  }

  private absence(index: string): Incalculable {
    const end = this.endOf(index);
    return end
      ? new Incalculable(`${index} was discontinued after the close of ${end}.`, 'Discontinue what depends on it too.')
      : new Incalculable(`${index} has not started by ${this.day}.`, 'Check its base date.');
  }

  private open(index: string): IndexDay {
    const { day, past } = this;
    const definition = this.definitions.get(index);
    if (definition === undefined) throw this.absence(index);
    const previous = this.before.get(index);
    if (previous instanceof Incalculable) throw previous;
    const market = past.marketOn(index, day);
    const amendments = market.facts.between('amendment', index, '', day).map(({ fact }) => fact.parameters);
    return new IndexDay(kindOf(definition.fact), {
      index,
      day,
      previousDay: market.calendar.previous(day),
      definition,
      parameters: Object.assign({}, definition.fact, ...amendments),
      market,
      previous,
      past,
      today: (other) => this.index(other),
    });
  }
}
