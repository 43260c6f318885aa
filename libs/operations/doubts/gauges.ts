import type { ObservationType } from '#events';
import { amountText, type Decimal, likelyCause, type Move, round } from '#methodology';

// Floats only sift here, since every trade passes through. What a warning says is worked out from the decimals.

/** How one sort of series tells a jump from an ordinary move, and how it words one. */
export interface Gauge {
  /** Values within this share of a sound one are no jump from it, nor from each other. */
  readonly calm: number;
  /** `isRecent` is false after a gap in which much may have happened. */
  isJump(from: number, to: number, isRecent: boolean): boolean;
  /** What follows "X goes from a to b", and a word that like jumps share. */
  explain(move: Move, isShare: boolean): { readonly kind: string; readonly text: string };
}

/** After a gap, only a halving or a doubling is worth a look, give or take the market. */
const FACTOR_AFTER_A_GAP = 1.9;
/** An exchange rate that moves less is too near parity to tell from its reciprocal. */
const LEAST_INVERSION = 0.03;
/** The euro's overnight rate has jumped by a little over one point at the end of a reserve period. */
const RATE_JUMP_POINTS = 1.5;

function sizeOfMove({ before, expected, price }: Move): string {
  const percent = round(price.minus(expected).abs().times(100).div(expected), 0);
  const [move, side] = price.gt(expected) ? ['rise', 'above'] : ['fall', 'below'];
  return expected.eq(before)
    ? `a ${move} of ${percent}%.`
    : `which is ${percent}% ${side} the ${amountText(expected)} that its actions and dividends lead to.`;
}

function priceGauge(limit: number): Gauge {
  return {
    calm: limit * 0.4,
    isJump: (from, to, isRecent) =>
      isRecent
        ? Math.abs(to - from) > from * limit * (1 + 1e-12)
        : Math.max(from / to, to / from) >= FACTOR_AFTER_A_GAP,
    explain(move, isShare) {
      const cause = likelyCause(move, isShare);
      return { kind: cause?.kind ?? 'move', text: `${sizeOfMove(move)}${cause ? ` ${cause.sentence}` : ''}` };
    },
  };
}

function isReciprocal(from: number, to: number): boolean {
  const move = Math.max(from / to, to / from) - 1;
  return move > LEAST_INVERSION && Math.abs(from * to - 1) < Math.min(move / 4, 0.1);
}

function exchangeRateGauge(limit: number): Gauge {
  const prices = priceGauge(limit);
  const text =
    'which is about its reciprocal. The ledger takes units for one euro: check which way round it is quoted.';
  return {
    calm: Math.min(prices.calm, LEAST_INVERSION * 0.4),
    isJump: (from, to, isRecent) => prices.isJump(from, to, isRecent) || (isRecent && isReciprocal(from, to)),
    explain: (move) =>
      isReciprocal(move.expected.toNumber(), move.price.toNumber())
        ? { kind: 'reciprocal', text }
        : prices.explain(move, false),
  };
}

const RATE_GAUGE: Gauge = {
  calm: 0,
  isJump: (from, to, isRecent) => isRecent && Math.abs(to - from) > RATE_JUMP_POINTS,
  explain: ({ expected, price }) => ({
    kind: 'move',
    text: `a change of ${price.minus(expected).abs()} points. Check that both are in percent.`,
  }),
};

/** `limit` is the largest ordinary move of a price, as a share of it. */
export function gaugeOf(type: ObservationType, limit: Decimal): Gauge {
  if (type === 'RateFixed') return RATE_GAUGE;
  return (type === 'FxRateObserved' ? exchangeRateGauge : priceGauge)(limit.toNumber());
}
