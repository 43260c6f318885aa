export type { Closed, CloseRequest } from '../close/close-days';
export type { Defined, DefineRequest } from '../define/define-presets';
export type { AcceptRequest, ControlsRequest } from '../controls/set-controls';
export type { PublishOptions } from '../live/publisher';
export type { LiveReport, MissedCause } from '../live/reports';
export type {
  AwaitedClose,
  CarriedInput,
  ControlsChange,
  ControlsHistory,
  FeedHealth,
  Lack,
  MissingInput,
  SuspectPrice,
} from '#projections';
export { type Controls, STANDARD_CONTROLS } from '#methodology';
export type { DueClose } from '../live/automatic-close';
