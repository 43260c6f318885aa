import { type Day, type Fact, present } from '#events';
import { type IndexDay, type KnownFacts, type Mark, Market, type Past, TradingDay } from '#methodology';
import { basisOf, statesBefore } from './basis';
import type { Calculation, IndexOn, Scene, Sight, Version } from './format';
import type { Recalculated } from './replay';
import { type Tap, TappedFacts } from './tapped-facts';
import { written } from './written-state';

/** Finds the compensating event that a fact is one side of. */
export type VersionOf = (fact: Fact) => Version;

interface Recorder<Made, Part> {
  readonly made: Made;
  /** What has been read so far. */
  part(): Part;
}

function factsRecorder(facts: KnownFacts): Recorder<KnownFacts, Sight> {
  const [sees, ahead] = [new Set<number>(), new Set<number>()];
  const into = (positions: Set<number>): Tap => ({
    references: (found) => (found.forEach(({ position }) => positions.add(position)), found),
    observation: (position) => positions.add(position),
  });
  const inOrder = (positions: Set<number>): number[] => [...positions].sort((a, b) => a - b);
  return {
    made: new TappedFacts(facts, into(sees), into(ahead)),
    part: () => ({ sees: inOrder(sees), ahead: inOrder(ahead) }),
  };
}

/** Records the answer to each question about an index and a day, once. */
class Questions<Made, Part> {
  private readonly asked = new Map<string, IndexOn & { readonly recorder: Recorder<Made, Part> | undefined }>();

  constructor(private readonly open: (index: string, day: Day) => Recorder<Made, Part> | undefined) {}

  readonly ask = (index: string, day: Day): Made | undefined => {
    const key = `${day} ${index}`;
    if (!this.asked.has(key)) this.asked.set(key, { index, day, recorder: this.open(index, day) });
    return this.asked.get(key)?.recorder?.made;
  };

  get parts(): (IndexOn & Part)[] {
    return [...this.asked.values()].flatMap(({ index, day, recorder }) =>
      recorder ? [{ index, day, ...recorder.part() }] : [],
    );
  }
}

function sceneRecorder(real: IndexDay, versionOf: VersionOf): Recorder<IndexDay, Scene> {
  const { index, day, past } = real.context;
  const markets = new Questions((of, on) => {
    const { facts, rules } = past.marketOn(of, on);
    const { made, part } = factsRecorder(facts);
    return { made: new Market(made, rules), part: () => ({ rules, ...part() }) };
  });
  const history = new Questions((of, on) => {
    const state = past.stateAfter(of, on);
    return state && { made: state, part: () => ({ state: written(state) }) };
  });
  const forward = new Questions((of, on) => {
    const facts = past.correctedForward(of, on);
    return facts.length === 0 ? undefined : { made: facts, part: () => ({ versions: facts.map(versionOf) }) };
  });
  const earlier = new Questions((of, on) => {
    const indexDay = past.indexDay(of, on);
    return indexDay && sceneRecorder(indexDay, versionOf);
  });
  const recorded: Past = {
    marketOn: (of, on) => present(markets.ask(of, on)),
    stateAfter: history.ask,
    indexDay: earlier.ask,
    correctedForward: (of, on) => forward.ask(of, on) ?? [],
  };
  const basis = basisOf(real);
  const [definitions, before] = [basis.map(({ context }) => context.definition), statesBefore(basis)];
  return {
    made: new TradingDay(day, definitions, before, recorded).index(index),
    part: () => ({
      index,
      day,
      definitions: definitions.map(({ position }) => position),
      previous: [...before].map(([of, state]) => ({ index: of, state: written(state) })),
      markets: markets.parts,
      history: history.parts,
      correctedForward: forward.parts,
      earlier: earlier.parts,
    }),
  };
}

/** Calculates a level once more, and notes everything that the calculation reads. */
export function record(
  real: IndexDay,
  mark: Mark | undefined,
  versionOf: VersionOf,
): { calculation: Calculation; result: Recalculated } {
  const scene = sceneRecorder(real, versionOf);
  const feed = mark && factsRecorder(mark.feed.facts);
  const level = present(scene.made.level(mark && feed && { ...mark, feed: { ...mark.feed, facts: feed.made } }));
  const result = { level: real.published(level), explanation: level.explain() };
  const seen = mark && feed && { mark: { stamp: mark.stamp, ...feed.part() } };
  return { calculation: { scene: scene.part(), ...seen, withheld: [] }, result };
}
