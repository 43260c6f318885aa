import type { Section } from '../../shell/section';

export const REPORTS_SECTIONS: Section[] = [];
