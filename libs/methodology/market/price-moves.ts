import { Decimal, ONE, type Ratio, scale } from '../numbers';
import { type Action, shareRatio } from './actions';

/** A price beside the one before it. */
export interface Move {
  readonly before: Decimal;
  /** `before` after the actions between the two. */
  readonly expected: Decimal;
  readonly price: Decimal;
  readonly actions: readonly Pick<Action, 'fact'>[];
}

export interface Cause {
  readonly kind: 'inverse' | 'unadjusted' | 'pence' | 'decimal mark' | 'split';
  readonly sentence: string;
}

const LARGE_MOVE = '0.25';
/** What the market may add to a mistake's ratio on the same day. Whole ratios lie close together, so they get less. */
const SLACK = { known: '0.15', guessed: '0.06' };
/** As shares after and before. */
const USUAL_SPLITS = [[3, 2], [5, 2], ...[2, 3, 4, 5, 6, 7, 8, 12, 15, 20, 25, 30, 40, 50].map((after) => [after, 1])];

function isWithin(price: Decimal, expected: Decimal, share: Decimal | string): boolean {
  return price.minus(expected).abs().lte(expected.times(share));
}

export function isFar(price: Decimal, expected: Decimal): boolean {
  return !isWithin(price, expected, LARGE_MOVE);
}

function causeInActions({ before, expected, price, actions }: Move): Cause | undefined {
  const ratios = actions.flatMap(({ fact }): Ratio | [] => shareRatio(fact) ?? []);
  // Once to undo the split, and once to apply it the other way.
  if (ratios.length > 0 && isWithin(price, scale(expected, ...ratios, ...ratios), SLACK.known))
    return { kind: 'inverse', sentence: 'The inverse ratio would fit: check which way round the split is.' };
  if (isFar(before, expected) && isWithin(price, before, SLACK.known)) {
    const sentence = 'It would fit without the action: check its ex-date, and whether the prices are adjusted already.';
    return { kind: 'unadjusted', sentence };
  }
  return undefined;
}

function causeInRatio(ratio: Decimal, areShares: boolean): Cause | undefined {
  const isFall = ratio.lt(ONE);
  const size = isFall ? ONE.div(ratio) : ratio;
  const splitOf = (more: number, fewer: number): string =>
    isFall ? `a split of ${more} for ${fewer}` : `a reverse split of ${fewer} for ${more}`;
  // A tenfold price may be a little under or over ten.
  const places = size.times(2).e;
  if (places > 0 && isWithin(size, new Decimal(10).pow(places), SLACK.known)) {
    if (areShares && places === 2) {
      const units = isFall ? 'pounds for pence' : 'pence for pounds';
      return { kind: 'pence', sentence: `The ratio looks like ${units}, or a misplaced decimal mark.` };
    }
    const other = areShares && places === 1 ? `, or ${splitOf(10, 1)} that is not on record` : '';
    return { kind: 'decimal mark', sentence: `The ratio looks like a misplaced decimal mark${other}.` };
  }
  const fits = ([more = 1, fewer = 1]: number[]): boolean =>
    isWithin(size.times(fewer), new Decimal(more), SLACK.guessed);
  const [more, fewer] = (areShares && USUAL_SPLITS.find(fits)) || [];
  if (more === undefined || fewer === undefined) return undefined;
  return { kind: 'split', sentence: `The ratio looks like ${splitOf(more, fewer)} that is not on record.` };
}

/** The usual mistake that would explain a large move. Only a share is split, or quoted in pence. */
export function likelyCause(move: Move, areShares = true): Cause | undefined {
  if (move.price.lte(0) || move.expected.lte(0)) return undefined;
  return causeInActions(move) ?? causeInRatio(move.price.div(move.expected), areShares);
}
