import { type Constituent, type FactOf, quoted, Refusal } from '#events';
import { BASKET_KINDS, kindOf } from '#methodology';

/** The state in which running indices were published after the close of their base date. */
export interface PublishedState {
  /** By preset. */
  readonly levels?: Readonly<Record<string, string>>;
  readonly divisors?: Readonly<Record<string, string>>;
  /** Those of the performance index. A market-cap basket takes its shares from its composition. */
  readonly shares?: readonly Pick<Constituent, 'instrument' | 'shares'>[];
}

type Definition = FactOf<'IndexDefined'>;

function checkTakers(given: object, takers: readonly Definition[], what: string): void {
  const names = takers.map(({ index }) => index);
  const stray = Object.keys(given).find((index) => !names.includes(index));
  if (stray === undefined) return;
  const others =
    names.length > 0 ? `Of those being defined, ${names.join(', ')} can.` : 'None of those being defined can.';
  throw new Refusal('usage', `${quoted(stray)} cannot be given ${what}. ${others}`);
}

export const takesBaseValue = (definition: Definition): boolean => 'baseValue' in kindOf(definition).parameters;

export function withPublishedState(
  definitions: readonly Definition[],
  { levels = {}, divisors = {}, shares }: PublishedState,
): Definition[] {
  checkTakers(levels, definitions.filter(takesBaseValue), 'a base value');
  checkTakers(
    divisors,
    definitions.filter(({ kind }) => BASKET_KINDS.includes(kind)),
    'a divisor',
  );
  if (shares && !definitions.some(({ kind }) => kind === 'performance'))
    throw new Refusal('usage', 'Share counts are for CAPW. Import those of a market-cap basket as its composition.');
  return definitions.map(({ baseValue: usual, ...definition }) => {
    const { index, kind } = definition;
    const [baseDivisor, baseValue = baseDivisor === undefined ? usual : undefined] = [divisors[index], levels[index]];
    const held = kind === 'performance' ? shares : undefined;
    if (kind === 'performance' && baseDivisor !== undefined && held === undefined)
      throw new Refusal('usage', `The divisor of ${index} goes with its share counts. Give those too.`);
    return {
      ...definition,
      ...(baseValue !== undefined && { baseValue }),
      ...(baseDivisor !== undefined && { baseDivisor }),
      ...(held && {
        baseConstituents: held.map(({ instrument, shares }) => ({ instrument, ...(shares && { shares }) })),
      }),
    };
  });
}
