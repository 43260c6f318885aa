import type { Day } from '#events';
import {
  attempt,
  type Definition,
  type Explanation,
  type Figure,
  Incalculable,
  type IndexDay,
  Market,
  type Past,
  TradingDay,
} from '#methodology';
import type { Calculation, IndexOn, Scene, Sight } from './format';
import { type Input, type Inputs, isRow } from './inputs';
import { ShownFacts } from './shown-facts';
import { type FieldsRead, stateOf } from './written-state';

/** Far enough apart that a level which depended on a withheld price could not come out the same for both. */
const STAND_INS = ['0.37', '918273.64'] as const;

export interface Recalculated {
  readonly level: string;
  /** Its root is the unrounded level. */
  readonly explanation: Explanation;
}

/** What a replay made use of. */
export interface Usage {
  readonly parts: Set<object>;
  readonly fieldsRead: FieldsRead;
}

function lacking(what: string): never {
  throw new Incalculable(`The calculation needs ${what}, which is not shown.`, '');
}

/** Runs the methodology on what a piece of evidence shows, and on nothing else. */
class Replay {
  private readonly withheld: ReadonlyMap<number, Input>;

  constructor(
    private readonly calculation: Calculation,
    private readonly inputs: Inputs,
    private readonly standIn: string,
    private readonly usage?: Usage,
  ) {
    this.withheld = new Map(
      calculation.withheld.map(({ position, series, day, stamp }) => [position, { position, series, day, stamp }]),
    );
  }

  run(): { readonly indexDay: IndexDay; readonly level: Figure } {
    const { scene, mark } = this.calculation;
    const indexDay = this.open(scene);
    // A late opening only ever withholds a level, so the evidence of one that exists need not show it.
    const feed = mark && { facts: this.facts(mark), lastPreOpening: () => undefined };
    const level = indexDay.level(mark && feed && { stamp: mark.stamp, feed }) ?? lacking('a price');
    return { indexDay, level };
  }

  private open(scene: Scene): IndexDay {
    const fieldsRead = this.usage?.fieldsRead;
    const definitions = scene.definitions.map((position) => {
      const input = this.input(position);
      return !isRow(input) && input.fact.type === 'IndexDefined' ? (input as Definition) : lacking('a definition');
    });
    const before = new Map(scene.previous.map(({ index, state }) => [index, stateOf(state, fieldsRead)]));
    const market = this.finder(scene.markets, (part) => new Market(this.facts(part), part.rules));
    const past: Past = {
      marketOn: (index, day) => market(index, day) ?? lacking(`the market of ${index} on ${day}`),
      stateAfter: this.finder(scene.history, ({ state }) => stateOf(state, fieldsRead)),
      indexDay: this.finder(scene.earlier, (earlier) => this.open(earlier)),
      correctedForward: (index, day) =>
        (scene.correctedForward.find((part) => part.index === index && part.day === day)?.versions ?? []).map(
          (version) => this.inputs.version(version) ?? lacking(`the correction at position ${version.position}`),
        ),
    };
    return new TradingDay(scene.day, definitions, before, past).index(scene.index);
  }

  private finder<Part extends IndexOn, Made>(
    parts: readonly Part[],
    make: (part: Part) => Made,
  ): (index: string, day: Day) => Made | undefined {
    const byKey = new Map(parts.map((part) => [`${part.day} ${part.index}`, part]));
    const made = new Map<Part, Made>();
    return (index, day) => {
      const part = byKey.get(`${day} ${index}`);
      if (part === undefined) return undefined;
      this.usage?.parts.add(part);
      if (!made.has(part)) made.set(part, make(part));
      return made.get(part);
    };
  }

  private facts({ sees, ahead }: Sight): ShownFacts {
    const at = (positions: readonly number[]): Input[] => positions.map((position) => this.input(position));
    return new ShownFacts(at(sees), this.standIn, new ShownFacts(at(ahead), this.standIn));
  }

  private input(position: number): Input {
    return (
      this.withheld.get(position) ?? this.inputs.standing.get(position) ?? lacking(`the fact at position ${position}`)
    );
  }
}

/** Whether the inputs give exactly that result, whatever the withheld prices are. */
export function reproduces(
  calculation: Calculation,
  inputs: Inputs,
  { explanation }: Recalculated,
  usage?: Usage,
): boolean {
  const isSame = (standIn: string): boolean => {
    const { level } = new Replay(calculation, inputs, standIn, usage).run();
    // Most trials end at the first test, which saves explaining them.
    return (
      level.value.toString() === explanation.value && JSON.stringify(level.explain()) === JSON.stringify(explanation)
    );
  };
  return attempt(() => (calculation.withheld.length === 0 ? isSame(STAND_INS[0]) : STAND_INS.every(isSame))) === true;
}

/** The level that the inputs give. It throws `Incalculable` if there is none, or if it hangs on a withheld price. */
export function recalculate(calculation: Calculation, inputs: Inputs): Recalculated {
  const { indexDay, level } = new Replay(calculation, inputs, STAND_INS[0]).run();
  const result = { level: indexDay.published(level), explanation: level.explain() };
  return calculation.withheld.length === 0 || reproduces(calculation, inputs, result)
    ? result
    : lacking('a withheld price');
}
