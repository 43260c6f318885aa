import type { Section } from '../../shell/section';

export const EVIDENCE_SECTIONS: Section[] = [];
