export type { Controls } from '#methodology';
