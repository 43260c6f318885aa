export * from './deferrals';
export * from './findings';
export * from './live-doubts';
export type { MissingInput } from './missing-inputs';
export * from '../read-models/controls';
