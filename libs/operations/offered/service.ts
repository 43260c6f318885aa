import type { Type } from '@nestjs/common';
import { Deciding } from '../approval/deciding';
import { Proposals } from '../approval/proposals';
import { ApiKeys } from '../keys/api-keys';
import { type Standing, Standings } from '../oversight/standing';
import { RecordedVerifications } from '../verify/recorded-verifications';
import { Safekeeping } from './safekeeping';

export const SERVICE_USE_CASES: Type[] = [ApiKeys, Proposals, Deciding, RecordedVerifications, Standings];

/** Who may do what, and who checked it. */
export class Oversight extends Safekeeping {
  /** The keys of the HTTP service. */
  get keys(): ApiKeys {
    return this.use(ApiKeys);
  }

  /** What awaits a second person, and corrections under four eyes. */
  get proposals(): Proposals {
    return this.use(Proposals);
  }

  /** Decisions, such as a new composition, under four eyes. */
  get deciding(): Deciding {
    return this.use(Deciding);
  }

  /** Verifications that are kept as events. */
  get verifications(): RecordedVerifications {
    return this.use(RecordedVerifications);
  }

  /** The controls, the last close, the proposals that wait and the last verification on record. */
  standing(): Promise<Standing> {
    return this.use(Standings).now();
  }
}
