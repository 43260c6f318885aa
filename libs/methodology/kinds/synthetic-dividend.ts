import { NAME } from '#events';
import { figure, flagsUnder } from '../figure';
import { type Kind, PRICE_KINDS } from '../kind';
import { round } from '../numbers';

/** A price index plus its cumulative dividends, less its funding (SD §4.1). */
export const syntheticDividend: Kind<{ underlying: string; cumulative: string; funding: string }> = {
  name: 'synthetic-dividend',
  parameters: { underlying: { rule: NAME }, cumulative: { rule: NAME }, funding: { rule: NAME } },
  cannotRebase: true,
  dependencies: ({ underlying, cumulative, funding }) => [
    { field: 'underlying', index: underlying, kinds: PRICE_KINDS },
    { field: 'cumulative', index: cumulative, kinds: ['cumulative-dividend'] },
    { field: 'funding', index: funding, kinds: ['funding'] },
  ],
  open: ({ index, parameters, market, today }) => ({
    level(mark) {
      const [price, cumulative, funding] = [parameters.underlying, parameters.cumulative, parameters.funding].map(
        (part) => today(part).level(mark),
      );
      if (!price || !cumulative || !funding) return undefined;
      return figure(
        round(price.value, 2).plus(cumulative.value).minus(funding.value),
        () => ({
          label: `${index} level`,
          formula: 'underlying as published + cumulative dividends − funding',
          clause: 'SD §4.1',
          inputs: [price.explain(), cumulative.explain(), funding.explain()],
        }),
        flagsUnder(market, [], price.flags, cumulative.flags, funding.flags),
      );
    },
  }),
};
