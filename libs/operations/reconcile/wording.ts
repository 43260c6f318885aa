import { kebabCase, type ReferenceFact } from '#events';
import type { HappeningKind } from './reconciliation';

/** A fact in a few words, without a full stop. */
export function worded(fact: ReferenceFact): [HappeningKind, string] {
  switch (fact.type) {
    case 'DividendAnnounced': {
      const sort = fact.nature === 'special' ? 'Special dividend' : 'Dividend';
      return ['dividend', `${sort} of ${fact.currency} ${fact.amount} on ${fact.instrument}, ex ${fact.exDate}`];
    }
    case 'DividendPointsAnnounced':
      return ['dividend', `Dividends of ${fact.points} points of ${fact.index}, ex ${fact.exDate}`];
    case 'SharesSplit':
      return ['action', `Split of ${fact.instrument}, ${fact.after} for ${fact.before}, ex ${fact.exDate}`];
    case 'BonusIssued':
      return ['action', `Bonus issue of ${fact.instrument}, ${fact.granted} for ${fact.held}, ex ${fact.exDate}`];
    case 'RightsIssued':
      return ['action', `Rights issue of ${fact.instrument}, ex ${fact.exDate}`];
    case 'CompanySpunOff':
      return ['action', `Spin-off of ${fact.child} from ${fact.instrument}, ex ${fact.exDate}`];
    case 'CompaniesMerged':
      return ['action', `Merger of ${fact.instrument} into ${fact.acquirer}, after the close of ${fact.afterCloseOf}`];
    case 'ConstituentRemoved':
      return ['composition', `Removal of ${fact.instrument}, after the close of ${fact.afterCloseOf}`];
    case 'CompositionSet':
      return ['composition', `New composition of ${fact.index}, after the close of ${fact.afterCloseOf}`];
    case 'IndexRebased':
      return ['other', `Rebasing of ${fact.index} by ${fact.factor}, after the close of ${fact.afterCloseOf}`];
    default: {
      const words = kebabCase(fact.type).replaceAll('-', ' ');
      const subject =
        'index' in fact ? fact.index : 'instrument' in fact ? fact.instrument : 'country' in fact && fact.country;
      return ['other', `${words.charAt(0).toUpperCase()}${words.slice(1)}${subject ? `: ${subject}` : ''}`];
    }
  }
}
