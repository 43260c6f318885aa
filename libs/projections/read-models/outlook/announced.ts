import type { Day, ReferenceFact } from '#events';
import { type Known, standingDividends, standingPoints, type Topic } from '#methodology';
import type { Knowledge } from '../../fold/knowledge';
import type { Coming, UpcomingKind } from './upcoming-row';

/** The topics of which every fact stands. Of a dividend's announcements, only the last does. */
const TOPICS: readonly Topic[] = [
  'action',
  'exit',
  'composition',
  'rebasing',
  'amendment',
  'discontinuation',
  'identity',
];

function describe(fact: ReferenceFact): [UpcomingKind, string] | undefined {
  switch (fact.type) {
    case 'SharesSplit':
      return ['split', `${fact.instrument} splits ${fact.after} for ${fact.before}.`];
    case 'BonusIssued':
      return ['bonus', `${fact.instrument} grants ${fact.granted} new for every ${fact.held} held.`];
    case 'RightsIssued':
      return [
        'rights',
        fact.value === undefined
          ? `${fact.instrument} offers ${fact.offered} new for every ${fact.held} held, at ${fact.subscriptionPrice}.`
          : `${fact.instrument} detaches a right worth ${fact.value}.`,
      ];
    case 'CompanySpunOff':
      return ['spin-off', `${fact.instrument} spins off ${fact.granted} ${fact.child} for every ${fact.held} held.`];
    case 'DividendAnnounced':
      return [
        fact.nature === 'special' ? 'special-dividend' : 'dividend',
        `${fact.instrument} goes ex its ${fact.status} ${fact.nature} dividend of ${fact.currency} ${fact.amount}.`,
      ];
    case 'DividendPointsAnnounced':
      return ['dividend-points', `Dividends worth ${fact.points} points go ex.`];
    case 'CompaniesMerged':
      return ['merger', `${fact.instrument} merges into ${fact.acquirer}, at ${fact.granted} for every ${fact.held}.`];
    case 'ConstituentRemoved':
      return ['removal', `${fact.instrument} is removed (${fact.reason}).`];
    case 'CompositionSet':
      return ['composition', `A new composition of ${fact.constituents.length} takes effect.`];
    case 'IndexRebased':
      return ['rebasing', `The index is rebased by a factor of ${fact.factor}.`];
    case 'IndexAmended':
      return ['decision', `Its parameters change: ${Object.keys(fact.parameters).join(', ')} (${fact.reason}).`];
    case 'IndexDiscontinued':
      return ['decision', `The index is discontinued (${fact.reason}).`];
    case 'InstrumentAmended':
      return ['decision', `The listing of ${fact.instrument} is amended (${fact.reason}).`];
    default:
      return undefined;
  }
}

/** The stored facts that take effect after one trading day and up to another. */
export function announcedBetween({ facts, calendar }: Knowledge, after: Day, through: Day): Coming[] {
  const payers = new Set(facts.every('dividend').map(({ fact }) => fact.instrument));
  const observed = new Set(facts.every('points').map(({ fact }) => fact.index));
  const standing: Known[] = [
    ...TOPICS.flatMap((topic) => facts.every(topic)).filter(({ day }) => day > after && day <= through),
    ...[...payers]
      .flatMap((instrument) => standingDividends(facts, instrument, after, through))
      .filter(({ fact }) => fact.status !== 'cancelled'),
    ...[...observed].flatMap((index) => standingPoints(facts, index, after, through)),
  ];
  // A spin-off is filed under both its companies.
  return [...new Map(standing.map((known) => [known.position, known])).values()].flatMap((known): Coming[] => {
    const { fact } = known;
    const [kind, what] = describe(fact) ?? [];
    if (kind === undefined || what === undefined) return [];
    const when = 'afterCloseOf' in fact ? 'after-close' : 'before-open';
    const subject =
      'instrument' in fact ? { instrument: fact.instrument } : 'index' in fact ? { index: fact.index } : {};
    return [{ date: calendar.onOrAfter(known.day), when, kind, what, known, ...subject }];
  });
}
