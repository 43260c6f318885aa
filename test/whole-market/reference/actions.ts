import { type Fact, type Facts, standing } from './facts';
import { type Decimal, num, product } from './numbers';

/** Everything that adjusts a price before an open, by day and then in the order in which it applies. */
export function actionsIn(facts: Facts) {
  const specials = standing(facts('DividendAnnounced'), 'dividend').filter(
    ({ nature, status }) => nature === 'special' && status === 'confirmed',
  );
  return [facts('SharesSplit'), facts('BonusIssued'), specials, facts('RightsIssued'), facts('CompanySpunOff')]
    .flat()
    .sort((one, other) => Date.parse(one.exDate) - Date.parse(other.exDate));
}

/** PW §6.7: how many shares one share becomes. */
export function shareRatio({ type, before, after, held, granted }: Fact) {
  if (type === 'SharesSplit') return num(after).div(before);
  return type === 'BonusIssued' ? num(held).plus(granted).div(held) : num(1);
}

/** How many shares one share becomes between the closes of two days. */
export const shareRatioBetween = (facts: Facts, instrument: string, from: string, to: string) =>
  product(
    [...facts('SharesSplit', 'instrument', instrument), ...facts('BonusIssued', 'instrument', instrument)]
      .filter(({ exDate }) => from < exDate && exDate <= to)
      .map(shareRatio),
  );

/** PW §6.3 and §6.5 to §6.7. */
export function priceAfter(price: Decimal, action: Fact) {
  const { type, amount, held, granted, offered, subscriptionPrice, childPrice } = action;
  if (type === 'DividendAnnounced') return price.minus(amount);
  if (type === 'CompanySpunOff') return price.minus(num(childPrice).times(granted).div(held));
  if (type !== 'RightsIssued') return price.div(shareRatio(action));
  const right = price.minus(subscriptionPrice).times(offered).div(num(held).plus(offered));
  return right.gt(0) ? price.minus(right) : price;
}
