import { Injectable } from '@nestjs/common';
import { type Day, earlier, type FactOf, later, present, quoted, Refusal, suggestion } from '#events';
import { BASKET_KINDS, CALCULATED_PRESETS, type Calendar, kindOf, type Preset, PRESETS } from '#methodology';
import { checkDay, type Knowledge, Projector } from '#projections';
import { ImportFacts, type Imported, type ImportRequest } from '../import/import-facts';
import type { WriteOptions } from '../writing/writer';
import { type PublishedState, takesBaseValue, withPublishedState } from './taking-over';

type Definition = FactOf<'IndexDefined'>;

export interface DefineRequest extends WriteOptions, PublishedState, Pick<ImportRequest, 'dryRun' | 'guard'> {
  /** `all` stands for the ten of the rule books. Those that they depend on are defined too, unless the ledger has them. */
  readonly presets: readonly string[];
  readonly baseDate?: Day;
  /**
   * The first day for which there is data. A preset starts on its rule book's base date if that is no earlier, and
   * otherwise on the first trading day from this one.
   */
  readonly earliest?: Day;
  readonly baseValue?: string;
  /** The published divisor of the one basket that is named. */
  readonly baseDivisor?: string;
  /** Those of CAC40, CAC40GR, AEX, CAC3S and CACSH that are to be calculated, not observed. */
  readonly calculated?: readonly string[];
}

export interface Defined extends Imported {
  readonly definitions: readonly Definition[];
}

/** The closes that VAR's first weight looks back on, before its base date (VAR §3.2). */
const VAR_CLOSES_BEFORE_BASE = 271;

const RULE_BOOK_PRESETS = Object.keys(PRESETS).filter((index) => PRESETS[index]?.kind !== 'observed');

function checkNames(names: readonly string[], known: object, what: string): void {
  const unknown = names.find((name) => !Object.hasOwn(known, name));
  if (unknown === undefined) return;
  throw new Refusal(
    'usage',
    `${quoted(unknown)} is not ${what}. ${suggestion(unknown, Object.keys(known))}They are ${Object.keys(known).join(', ')}.`,
  );
}

/** The day by which a preset needs those that it depends on to have started. */
function neededBy({ kind }: Preset, baseDate: Day, calendar: Calendar): Day {
  let day = baseDate;
  for (let count = kind === 'var-blend' ? VAR_CLOSES_BEFORE_BASE : 0; count > 0; count--) day = calendar.previous(day);
  return day;
}

function definitionsOf(
  { presets: named, baseDate, earliest, baseValue, calculated = [] }: DefineRequest,
  knowledge: Knowledge,
): Definition[] {
  const chosen = new Map<string, Preset>();
  const dependenciesOf = (preset: Preset): string[] =>
    kindOf(preset)
      .dependencies(preset)
      .map(({ index }) => index);
  const choose = (index: string): void => {
    if (chosen.has(index) || (!named.includes(index) && knowledge.definition(index))) return;
    const preset = { ...present(PRESETS[index]), ...(calculated.includes(index) && CALCULATED_PRESETS[index]) };
    dependenciesOf(preset).forEach(choose);
    chosen.set(index, preset);
  };
  named.forEach(choose);
  // Where both are observed, the gross index tells the price index's past dividend points.
  const price = chosen.get('CAC40');
  const gross = chosen.get('CAC40GR') ?? knowledge.definition('CAC40GR')?.fact;
  if (price?.kind === 'observed' && gross?.kind === 'observed' && !knowledge.definition('CAC40'))
    chosen.set('CAC40', { ...price, grossIndex: 'CAC40GR' });

  const startOf = (index: string, preset: Preset): Day => {
    const needs = [...chosen]
      .filter(([, other]) => dependenciesOf(other).includes(index))
      .map(([name, other]) => neededBy(other, startOf(name, other), knowledge.calendar));
    const first = earliest && knowledge.calendar.onOrAfter(earliest);
    // An index that is only there for others starts when they need it.
    const usual = preset.baseDate ?? (needs.length > 0 ? undefined : first);
    const [own = needs[0]] = [baseDate ?? (usual && first ? later(usual, first) : usual)];
    if (own === undefined)
      throw new Refusal(
        'usage',
        `${index} has no base date in a rule book. Say when it starts, with --base-date or --earliest.`,
      );
    return needs.reduce(earlier, own);
  };
  return [...chosen].map(([index, preset]) => {
    const stored = knowledge.definition(index)?.fact as Partial<Preset> | undefined;
    const value =
      baseValue !== undefined && named.includes(index) && preset.baseValue !== undefined ? { baseValue } : {};
    const link = stored?.['grossIndex'] === undefined ? {} : { grossIndex: stored['grossIndex'] };
    const start = baseDate === undefined && stored?.baseDate ? stored.baseDate : startOf(index, preset);
    return { type: 'IndexDefined', index, ...preset, ...value, ...link, baseDate: start };
  });
}

/** A sum of points starts at zero, so one `baseValue` for many presets is not meant for it. Named alone, it is. */
function levelOfSum({ presets, baseValue }: DefineRequest, definitions: readonly Definition[]): Record<string, string> {
  const takers = definitions.filter((fact) => presets.includes(fact.index) && takesBaseValue(fact));
  const [only, other] = takers;
  if (baseValue === undefined || takers.some((fact) => 'baseValue' in fact)) return {};
  if (only && !other) return { [only.index]: baseValue };
  const why = only
    ? `each has a level of its own: give them by name, as in ${only.index}=${baseValue}`
    : 'the level follows from other figures, so there is no base value to set';
  throw new Refusal('usage', `${presets.join(', ')}: ${why}.`);
}

function divisorOfBasket(
  { presets, baseDivisor }: DefineRequest,
  definitions: readonly Definition[],
): Record<string, string> {
  if (baseDivisor === undefined) return {};
  const baskets = definitions.filter(({ kind }) => BASKET_KINDS.includes(kind));
  const [only, other] = baskets.length > 1 ? baskets.filter(({ index }) => presets.includes(index)) : baskets;
  if (only && !other) return { [only.index]: baseDivisor };
  throw new Refusal(
    'usage',
    baskets.length > 0
      ? `Say whose divisor it is, as in ${baskets[0]?.index}=${baseDivisor}.`
      : `${presets.join(', ')}: only a basket that is being defined has a divisor.`,
  );
}

/** Defines the rule books' indices by name. */
@Injectable()
export class DefinePresets {
  constructor(
    private readonly projector: Projector,
    private readonly importFacts: ImportFacts,
  ) {}

  async run(given: DefineRequest): Promise<Defined> {
    const presets = given.presets.flatMap((name) => (name.toLowerCase() === 'all' ? RULE_BOOK_PRESETS : name));
    const request = { ...given, presets: [...new Set(presets)] };
    if (request.baseDate !== undefined && request.earliest !== undefined)
      throw new Refusal('usage', 'Give either --base-date or --earliest.');
    if (request.presets.length === 0)
      throw new Refusal('usage', `Name at least one preset: ${Object.keys(PRESETS).join(', ')}.`);
    checkNames(request.presets, PRESETS, 'a preset');
    checkNames(request.calculated ?? [], CALCULATED_PRESETS, 'a preset that can be either observed or calculated');
    checkDay(request.baseDate, 'the base date');
    checkDay(request.earliest, 'the earliest day');
    const usual = await this.projector.read(({ fold, head }) => definitionsOf(request, fold.knowledge(head.position)));
    const definitions = withPublishedState(usual, {
      ...request,
      levels: { ...levelOfSum(request, usual), ...request.levels },
      divisors: { ...divisorOfBasket(request, usual), ...request.divisors },
    });
    const { actor, expectPosition, dryRun, guard } = request;
    return {
      ...(await this.importFacts.run({
        actor,
        expectPosition,
        dryRun,
        guard,
        request: request.request,
        facts: definitions,
        source: 'presets',
      })),
      definitions,
    };
  }
}
