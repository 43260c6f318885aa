export type { Closed, CloseRequest } from '../close/close-days';
export type { Defined, DefineRequest } from '../define/define-presets';
export type { LiveReport, PublishOptions } from '../live/publisher';
export { type Controls, STANDARD_CONTROLS } from '#methodology';
