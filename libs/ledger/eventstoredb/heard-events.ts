import type { RecordedEvent } from '@eventstore/db-client';

const MOST_BYTES = 4 * 1_048_576;
/** About what an event takes besides its data. */
const HEADER_BYTES = 1_000;

const sizeOf = ({ data }: RecordedEvent): number => HEADER_BYTES + (data instanceof Uint8Array ? data.length : 0);

/** The last events of the ledger's stream that have come in, so that catching up need not fetch them a second time. */
export class HeardEvents {
  private readonly byRevision = new Map<number, RecordedEvent>();
  private bytes = 0;

  add(event: RecordedEvent): void {
    if (this.byRevision.has(Number(event.revision))) return;
    this.byRevision.set(Number(event.revision), event);
    this.bytes += sizeOf(event);
    for (const [revision, oldest] of this.byRevision) {
      if (this.bytes <= MOST_BYTES) return;
      this.byRevision.delete(revision);
      this.bytes -= sizeOf(oldest);
    }
  }

  /** All of them from one revision to another, or nothing. */
  between(first: number, last: number): RecordedEvent[] | undefined {
    const events: RecordedEvent[] = [];
    for (let revision = first; revision <= last; revision += 1) {
      const event = this.byRevision.get(revision);
      if (event === undefined) return undefined;
      events.push(event);
    }
    return events;
  }
}
