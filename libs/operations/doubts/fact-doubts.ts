import { businessDayOf, differingFields, type ReferenceFact, momentOfEpoch } from '#events';
import { standingAnnouncement } from '#methodology';
import type { Knowledge } from '#projections';
import type { Place } from '../intake/sources';
import type { Doubts } from './doubts';
import { isRepeatable, type Repeatable, twinsOf } from './twins';

type Placed<Fact> = Place & { readonly fact: Fact };

function describe(fact: Repeatable): string {
  return fact.type === 'DividendAnnounced' ? `dividend of ${fact.currency} ${fact.amount}` : fact.type;
}

function doubtTwin(knowledge: Knowledge, { fact, ...place }: Placed<Repeatable>, doubts: Doubts): void {
  const standing = fact.type === 'DividendAnnounced' ? standingAnnouncement(knowledge.facts, fact)?.fact : fact;
  if (standing && differingFields(fact, standing).length > 0) return;
  const keyOf = (each: Repeatable): string => `${each.exDate} ${'dividend' in each ? each.dividend : ''}`;
  const natureOf = (each: Repeatable): string => ('nature' in each ? each.nature : '');
  // Of two new ones only the later is doubted, and not where their source itself calls one of them special.
  const twin = twinsOf(knowledge, fact).find(
    (other) =>
      other.position <= knowledge.position ||
      (keyOf(other.fact) < keyOf(fact) && natureOf(other.fact) === natureOf(fact)),
  );
  if (twin === undefined) return;
  doubts.add(`twin ${fact.type} ${fact.instrument}`, {
    ...place,
    time: fact.exDate,
    sentence: () =>
      `${fact.instrument}'s ${describe(fact)}, ex ${fact.exDate}, looks like the one that goes ex on ${twin.fact.exDate} (${twin.id}). Both count. If they are one, cancel the wrong one with a correction.`,
    ofWhat: 'like it',
  });
}

/** Warns of new facts other than prices, levels and rates. `knowledge` holds them. */
export function factDoubts(
  knowledge: Knowledge,
  facts: readonly Placed<ReferenceFact>[],
  doubts: Doubts,
  now: number,
): void {
  const { calendar } = knowledge;
  const today = momentOfEpoch(now).day;
  for (const { fact, ...place } of facts) {
    const day = businessDayOf(fact);
    if (('exDate' in fact || 'afterCloseOf' in fact) && !calendar.isOpen(day)) {
      const sentence = (): string => `${day} is not a trading day. It counts as ${calendar.next(day)}.`;
      doubts.add(`holiday ${fact.type}`, { ...place, time: day, sentence, ofWhat: 'such dates' });
    }
    // A table without announcement dates gives each dividend its ex-date for one.
    if ('announcedOn' in fact && fact.announcedOn > today && fact.announcedOn !== fact.exDate) {
      const sentence = (): string =>
        `This ${fact.type} is announced on ${fact.announcedOn}, which is in the future: today is ${today}.`;
      doubts.add(`future ${fact.type}`, { ...place, time: fact.announcedOn, sentence, ofWhat: 'like it' });
    }
    if (isRepeatable(fact)) doubtTwin(knowledge, { ...place, fact }, doubts);
  }
}
