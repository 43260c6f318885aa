import type { Type } from '@nestjs/common';
import { Proposals } from '../approval/proposals';
import { ApiKeys } from '../keys/api-keys';
import { Safekeeping } from './safekeeping';

export const SERVICE_USE_CASES: Type[] = [ApiKeys, Proposals];

/** Who may do what, and who checked it. */
export class Oversight extends Safekeeping {
  /** The keys of the HTTP service. */
  get keys(): ApiKeys {
    return this.use(ApiKeys);
  }

  /** Corrections and decisions under four eyes. */
  get proposals(): Proposals {
    return this.use(Proposals);
  }
}
