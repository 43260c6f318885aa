export type { Proposal } from '../approval/proposal-view';
export type { ProposeRequest } from '../approval/proposals';
export type { ApiKey } from '../keys/api-keys';
