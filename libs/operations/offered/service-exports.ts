export type {
  DecisionApproval,
  DecisionPreview,
  ProposeFileRequest,
  SubmitRequest,
  Submitted,
} from '../approval/deciding';
export { firstNeedingApproval, fourEyesGuard, TYPES_NEEDING_APPROVAL } from '../approval/four-eyes-control';
export type { Proposal, ProposalStatus } from '../approval/proposal-view';
export type { ProposeRequest } from '../approval/proposals';
export type { ApiKey, IssuedKey } from '../keys/api-keys';
export type { Standing } from '../oversight/standing';
export type { RecordedVerification } from '../verify/recorded-verifications';
