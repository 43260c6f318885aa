import type { Leftovers, StagedStream } from '../store';
import type { Address } from './address';
import type { Connection } from './connection';
import { AccessDenied, LostHistory } from './failures';
import { decode, isStagingStream } from './layout';
import type { LedgerStream } from './ledger-stream';

/** Finds the staged streams that no closing event has published. */
export class StagedStreams {
  constructor(
    private readonly connection: Connection,
    private readonly ledger: LedgerStream,
    private readonly address: Address,
  ) {}

  /** It reads all of the ledger's stream, and fails if any is lost: a staged stream might then be the only copy. */
  async list(): Promise<Leftovers> {
    const { stream, description } = this.address;
    const tip = await this.ledger.tip();
    const [begun, published] = [new Set<string>(), new Set<string>()];
    for await (const event of this.connection.range(stream, 0, tip.revision)) {
      const decoded = decode(event, description);
      if (decoded.kind !== 'marker') continue;
      if (decoded.reserved?.staging) begun.add(decoded.reserved.staging);
      if (decoded.staged) published.add(decoded.staged.stream);
    }
    const isComplete = await this.searchServer(begun);
    const rows: StagedStream[] = [];
    for (const name of begun) {
      const row =
        isStagingStream(name, stream) && !published.has(name) && (await this.describe(name, tip.head.position));
      if (row) rows.push(row);
    }
    return { position: tip.head.position, isComplete, rows };
  }

  async delete(): Promise<Leftovers> {
    const leftovers = await this.list();
    const rows: StagedStream[] = [];
    for (const row of leftovers.rows) {
      if (row.state === 'abandoned') await this.connection.delete(row.stream);
      rows.push(row.state === 'abandoned' ? { ...row, state: 'deleted' } : row);
    }
    return { ...leftovers, rows };
  }

  /** The first release named a stream only when it published it. Only an admin may look for those that it left. */
  private async searchServer(names: Set<string>): Promise<boolean> {
    try {
      for await (const { streamId } of this.connection.scan())
        if (isStagingStream(streamId, this.address.stream)) names.add(streamId);
      return true;
    } catch (error) {
      if (error instanceof AccessDenied) return false;
      throw error;
    }
  }

  /** Nothing, for a stream that was never begun or has been deleted. */
  private async describe(stream: string, position: number): Promise<StagedStream | undefined> {
    try {
      const last = await this.connection.last(stream);
      const first = last && decode(await this.connection.at(stream, 0), this.address.description);
      if (last === undefined || first?.kind !== 'part') return undefined;
      const after = first.header.position - 1;
      // Its writer expects a revision at which the head was `after`. Once the head has moved on, that append must fail.
      const state = after < position ? 'abandoned' : 'undecided';
      return { stream, state, events: Number(last.revision) + 1, after, lastWrittenAt: last.created.toISOString() };
    } catch (error) {
      if (error instanceof LostHistory) return undefined;
      throw error;
    }
  }
}
