export * from './attribution';
export { indexShares, totalValue, type Valuation, type ValuedHolding, valueHoldings } from './baskets/basket';
export { choicesOf, type Review, reviewDates } from './baskets/review';
export * from './controls';
export * from './figure';
export * from './index-day';
export * from './kind';
export * from './kinds';
export { usualRollDay } from './kinds/ext';
export * from './known-facts';
export * from './mark';
export { actionsBetween, adjust, shareRatio } from './market/actions';
export { latestStatedClose } from './market/closes';
export * from './market/price-moves';
export * from './market/calendar';
export { whyDisregarded } from './market/disregarded';
export * from './market/listings';
export {
  compareAnnouncements,
  dividendInEuros,
  standingAnnouncement,
  standingDividends,
  standingPoints,
} from './market/dividends';
export { Market } from './market/market';
export * from './numbers';
export * from './once';
export * from './presets';
export * from './trading-day';
