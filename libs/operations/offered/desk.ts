import type { Type } from '@nestjs/common';
import type { Observable } from 'rxjs';
import { type Closed, CloseDays, type CloseRequest } from '../close/close-days';
import { type Defined, DefinePresets, type DefineRequest } from '../define/define-presets';
import { LivePublisher, type LiveReport, type PublishOptions } from '../live/publisher';
import { LedgerHandle } from './ledger-handle';

export const DESK_USE_CASES: Type[] = [DefinePresets, CloseDays, LivePublisher];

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

  /** Publishes the 15 s marks and closes each day, for as long as it is subscribed to. */
  publish(options?: PublishOptions): Observable<LiveReport> {
    return this.use(LivePublisher).run(options);
  }
}
