import { present } from '#events';
import type { Explanation } from '#methodology';
import { addTo } from '#projections';
import type { Calculation, Scene, Sight, Version } from './format';
import { type Inputs, isRow, keyOf, type Row } from './inputs';
import { type Recalculated, reproduces, type Usage } from './replay';
import { withoutUnread } from './written-state';

/** A group that cannot be left out whole is tried in this many parts. It is usually needed throughout. */
const PARTS = 16;

function scenesIn(scene: Scene): Scene[] {
  return [scene, ...scene.earlier.flatMap(scenesIn)];
}

/** The items that a calculation refers to, less the prices that it withholds. */
export function versionsIn({ scene, mark, withheld }: Calculation): Version[] {
  const scenes = scenesIn(scene);
  const sights: Sight[] = [...scenes.flatMap(({ markets }) => markets), ...(mark ? [mark] : [])];
  const hidden = new Set(withheld.map(({ position }) => position));
  const versions = [
    ...[
      ...scenes.flatMap(({ definitions }) => definitions),
      ...sights.flatMap(({ sees, ahead }) => [...sees, ...ahead]),
    ]
      .filter((position) => !hidden.has(position))
      .map((position): Version => ({ position, side: 'fact' })),
    ...scenes.flatMap(({ correctedForward }) => correctedForward.flatMap(({ versions }) => versions)),
  ];
  return [...new Map(versions.map((version) => [keyOf(version), version])).values()];
}

function positionsCited({ events = [], inputs = [] }: Explanation): number[] {
  return [...events, ...inputs.flatMap(positionsCited)];
}

// What may be left out is named by a key: a fact, one side of a forward correction, a price's value, or a previous level.
const factKey = (position: number): string => keyOf({ position, side: 'fact' });
const forwardKey = (version: Version): string => `forward ${keyOf(version)}`;
const valueKey = (position: number): string => `value ${position}`;
const levelKey = (scene: Scene, index: string): string => `level ${scene.day} ${index}`;

function without(whole: Calculation, rows: readonly Row[], omitted: ReadonlySet<string>): Calculation {
  const kept = (positions: readonly number[]): number[] => positions.filter((each) => !omitted.has(factKey(each)));
  const sightOf = <Part extends Sight>(part: Part): Part => ({
    ...part,
    sees: kept(part.sees),
    ahead: kept(part.ahead),
  });
  const sceneOf = (scene: Scene): Scene => ({
    ...scene,
    definitions: kept(scene.definitions),
    previous: scene.previous.map(({ index, state }) => {
      const { level, ...rest } = state;
      return { index, state: omitted.has(levelKey(scene, index)) ? rest : state };
    }),
    markets: scene.markets.map(sightOf),
    correctedForward: scene.correctedForward
      .map((part) => ({ ...part, versions: part.versions.filter((version) => !omitted.has(forwardKey(version))) }))
      .filter(({ versions }) => versions.length > 0),
    earlier: scene.earlier.map(sceneOf),
  });
  return {
    scene: sceneOf(whole.scene),
    ...(whole.mark && { mark: sightOf(whole.mark) }),
    withheld: rows
      .filter(({ position }) => omitted.has(valueKey(position)) && !omitted.has(factKey(position)))
      .map(({ position, series, day, stamp }) => ({ position, series, day, ...(stamp !== undefined && { stamp }) })),
  };
}

function usedOf(scene: Scene, usage: Usage): Scene {
  const isUsed = (part: object): boolean => usage.parts.has(part);
  const pared = <Part extends { readonly state: object }>(part: Part): Part => ({
    ...part,
    state: withoutUnread(part.state, usage.fieldsRead),
  });
  return {
    ...scene,
    previous: scene.previous.map(pared),
    markets: scene.markets.filter(isUsed),
    history: scene.history.filter(isUsed).map(pared),
    earlier: scene.earlier.filter(isUsed).map((earlier) => usedOf(earlier, usage)),
  };
}

/**
 * A calculation reads more than makes its level: a weekend's close, yesterday's price for a control, every dividend that
 * a share ever paid. So each thing that it read is left out in trial, and stays out if the level and its explanation
 * come out the same to the last digit.
 */
export function spare(whole: Calculation, inputs: Inputs, result: Recalculated): Calculation {
  const cited = new Set(positionsCited(result.explanation));
  const doubtful = versionsIn(whole)
    .flatMap(({ position, side }) =>
      side === 'fact' && !cited.has(position) ? present(inputs.standing.get(position)) : [],
    )
    .sort((a, b) => a.position - b.position);
  const rows = doubtful.filter(isRow);
  let omitted: ReadonlySet<string> = new Set();

  const omit = (keys: readonly string[]): boolean => {
    const more = new Set([...omitted, ...keys]);
    const isNeedless = reproduces(without(whole, rows, more), inputs, result);
    if (isNeedless) omitted = more;
    return isNeedless;
  };
  const omitEach = (keys: readonly string[]): void => {
    if (keys.length === 0 || omit(keys) || keys.length === 1) return;
    const size = Math.ceil(keys.length / PARTS);
    for (let start = 0; start < keys.length; start += size) omitEach(keys.slice(start, start + size));
  };

  const scenes = scenesIn(whole.scene);
  omitEach(scenes.flatMap((scene) => scene.correctedForward.flatMap(({ versions }) => versions.map(forwardKey))));
  // A listing holds no price, and a basket needs every one, so trying them would only take time.
  const references = doubtful.filter((input) => !isRow(input) && input.fact.type !== 'InstrumentListed');
  omitEach(references.map(({ position }) => factKey(position)));
  omitEach(rows.map(({ position }) => valueKey(position)));
  const withheld = new Map<string, string[]>();
  for (const { position, series, day } of rows)
    if (omitted.has(valueKey(position))) addTo(withheld, `${day} ${series.split(':')[0]}`, factKey(position));
  for (const keys of withheld.values()) omit(keys);
  omitEach(scenes.flatMap((scene) => scene.previous.map(({ index }) => levelKey(scene, index))));

  const spared = without(whole, rows, omitted);
  const usage: Usage = { parts: new Set(), fieldsRead: new WeakMap() };
  reproduces(spared, inputs, result, usage);
  return { ...spared, scene: usedOf(spared.scene, usage) };
}
