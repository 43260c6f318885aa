import type { VNode } from 'preact';
import { Changes } from '../pages/corrections/changes';
import { Corrections } from '../pages/corrections/corrections';
import { NoticePage } from '../pages/corrections/notice';
import { ProposalPage } from '../pages/corrections/proposal';
import { Proposals } from '../pages/corrections/proposals';
import { Propose } from '../pages/corrections/propose';
import { Enter } from '../pages/enter/enter';
import { EventPage } from '../pages/events/event';
import { Events } from '../pages/events/events';
import { EVIDENCE_SECTIONS } from '../pages/evidence';
import { Explain } from '../pages/explain';
import { Start } from '../pages/first-steps';
import { Import } from '../pages/import/import';
import { IndexPage } from '../pages/index/index-page';
import { Overview } from '../pages/overview';
import { REPORTS_SECTIONS } from '../pages/reports';
import { Today } from '../pages/today/today';
import { Verify } from '../pages/verify';
import { Empty } from '../parts/states';
import type { Route } from './route';
import type { Section } from './section';

export const SECTIONS: Section[] = [
  { label: 'Overview', pages: ['', 'indices', 'start'] },
  { label: 'Today', pages: ['today'] },
  { label: 'Enter', pages: ['enter'] },
  { label: 'Import', pages: ['import'] },
  { label: 'Explain', pages: ['explain'] },
  { label: 'Events', pages: ['events', 'event'] },
  { label: 'Corrections', pages: ['corrections', 'proposals', 'propose', 'changes'] },
  ...EVIDENCE_SECTIONS,
  ...REPORTS_SECTIONS,
  { label: 'Verify', pages: ['verify'] },
];

/** Other pages hold still while they are read, and offer to move on. */
export function updatesLive({ path: [page], parameters }: Route): boolean {
  return page === undefined || page === 'today' || (page === 'indices' && Boolean(parameters.day));
}

/** These act on the ledger as it is now, so a position in their address would mean nothing. */
export function actsOnHead({ path: [page = ''] }: Route): boolean {
  return ['today', 'start', 'enter', 'propose', 'import', 'verify'].includes(page);
}

export function pageOf({ path: [page, subject = ''] }: Route): VNode {
  switch (page) {
    case undefined:
      return <Overview />;
    case 'today':
      return <Today />;
    case 'start':
      return <Start />;
    case 'enter':
      return <Enter type={subject} />;
    case 'indices':
      return <IndexPage name={subject} />;
    case 'explain':
      return <Explain name={subject} />;
    case 'events':
      return <Events />;
    case 'event':
      return <EventPage />;
    case 'corrections':
      return subject ? <NoticePage id={subject} /> : <Corrections />;
    case 'proposals':
      return subject ? <ProposalPage id={subject} /> : <Proposals />;
    case 'propose':
      return <Propose />;
    case 'changes':
      return <Changes />;
    case 'import':
      return <Import />;
    case 'verify':
      return <Verify />;
    default:
      return (
        SECTIONS.find(({ pages }) => pages.includes(page))?.render?.(page, subject) ?? (
          <Empty>There is no such page.</Empty>
        )
      );
  }
}
