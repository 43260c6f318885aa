import type { Section } from '../../shell/section';
import { Prove } from './prove';
import { Reconcile } from './reconcile';

export const EVIDENCE_SECTIONS: Section[] = [
  { label: 'Reconcile', pages: ['reconcile'], render: (_, index) => <Reconcile name={index} /> },
  { label: 'Prove', pages: ['prove'], render: (_, index) => <Prove name={index} /> },
];
