import type { Section } from '../../shell/section';
import { AttributionPage } from './attribution';
import { ReportPage } from './report';

export const REPORTS_SECTIONS: Section[] = [
  {
    label: 'Reports',
    pages: ['report', 'attribution'],
    render: (page, subject) => (page === 'report' ? <ReportPage /> : <AttributionPage name={subject} />),
  },
];
