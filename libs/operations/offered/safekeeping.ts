import type { Type } from '@nestjs/common';
import type { Head, Leftovers } from '#ledger';
import type * as read from '#projections';
import { Archive, type ExportFiles, type ExportOptions } from '../archive/archive';
import { Backup } from '../archive/backup';
import type { WithProgress } from '../progress';
import type { Verification, VerifyOptions } from '../verify/audit';
import { Reporting } from './reports';

export const SAFEKEEPING_USE_CASES: Type[] = [Archive, Backup];

/** Copies of the ledger, and the way back from them. */
export class Safekeeping extends Reporting {
  /** The ledger as lines of JSON, each with its line end, and the head that they lead to. */
  async export(options: read.AsOf & ExportOptions = {}): Promise<{ head: Head; lines: AsyncIterable<string> }> {
    const head = await this.head(options);
    if (options.since) await this.use(Archive).checkStart(options.since, head);
    return { head, lines: this.use(Archive).lines(head, options) };
  }

  /** Writes the ledger as one new SQLite file, whose hash chain has been read back and checked. */
  async backup(file: string, options: read.AsOf & WithProgress = {}): Promise<Head> {
    const head = await this.head(options);
    await this.use(Backup).write(file, head, options);
    return head;
  }

  /** The streams that unfinished large writes have left on EventStoreDB. Deleting the abandoned ones takes an admin. */
  async staged({ deleteAbandoned = false } = {}): Promise<Leftovers> {
    const leftovers = await this.store.leftovers?.(deleteAbandoned ? 'delete' : 'list');
    return leftovers ?? { position: (await this.head()).position, isComplete: true, rows: [] };
  }

  /** Fills an empty ledger from an export, which is verified first. */
  restore(files: ExportFiles, options?: VerifyOptions): Promise<Verification> {
    return this.use(Archive).restore(files, options);
  }
}
