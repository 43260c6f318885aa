import type { Type } from '@nestjs/common';
import type { InputFile } from '#importers';
import type { Head } from '#ledger';
import type * as read from '#projections';
import { Archive } from '../archive/archive';
import type { WithProgress } from '../progress';
import type { Verification, VerifyOptions } from '../verify/audit';
import { Reporting } from './reports';

export const SAFEKEEPING_USE_CASES: Type[] = [Archive];

/** Copies of the ledger, and the way back from them. */
export class Safekeeping extends Reporting {
  /** The ledger as lines of JSON, each with its line end, and the head that they lead to. */
  async export(options: read.AsOf & WithProgress = {}): Promise<{ head: Head; lines: AsyncIterable<string> }> {
    const head = await this.head(options);
    return { head, lines: this.use(Archive).lines(head, options) };
  }

  /** Fills an empty ledger from an export, which is verified first. */
  restore(file: InputFile, options?: VerifyOptions): Promise<Verification> {
    return this.use(Archive).restore(file, options);
  }
}
