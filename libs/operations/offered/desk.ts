import type { Type } from '@nestjs/common';
import type { Observable } from 'rxjs';
import { type AsOf, type ControlsHistory, ControlsProjection } from '#projections';
import { type Closed, CloseDays, type CloseRequest } from '../close/close-days';
import { type AcceptRequest, type ControlsRequest, SetControls } from '../controls/set-controls';
import { type Defined, DefinePresets, type DefineRequest } from '../define/define-presets';
import type { Imported } from '../import/import-facts';
import { AutomaticClose, type DueClose } from '../live/automatic-close';
import { LivePublisher, type PublishOptions } from '../live/publisher';
import type { LiveReport } from '../live/reports';
import { LedgerHandle } from './ledger-handle';

export const DESK_USE_CASES: Type[] = [
  DefinePresets,
  CloseDays,
  AutomaticClose,
  LivePublisher,
  SetControls,
  ControlsProjection,
];

/** Running the day. */
export class Desk extends LedgerHandle {
  /** Defines the rule books' indices by name. */
  define(request: DefineRequest): Promise<Defined> {
    return this.use(DefinePresets).run(request);
  }

  /** Closes every open trading day up to a date. To let go of the ledger itself, see `dispose`. */
  close(request: CloseRequest): Promise<Closed> {
    return this.use(CloseDays).run(request);
  }

  /** The controls in force, and every change of them. */
  controls(asOf?: AsOf): Promise<ControlsHistory> {
    return this.use(ControlsProjection).controls(asOf);
  }

  /** Replaces all the controls. `STANDARD_CONTROLS` are the recommended ones. */
  setControls(request: ControlsRequest): Promise<Imported> {
    return this.use(SetControls).set(request);
  }

  /** Says that a day's prices are real, however far they moved. */
  acceptPrices(request: AcceptRequest): Promise<Imported> {
    return this.use(SetControls).accept(request);
  }

  /** The publisher's own close, for `closeElsewhere`. */
  closeAutomatically(close: DueClose): Promise<LiveReport[]> {
    return this.use(AutomaticClose).run(close);
  }

  /** Publishes the 15 s marks and closes each day, for as long as it is subscribed to. */
  publish(options?: PublishOptions): Observable<LiveReport> {
    return this.use(LivePublisher).run(options);
  }
}
