import { randomUUID } from 'node:crypto';
import { Refusal } from '#events';
import { type Courtesy, LedgerReserved } from '../store';
import { committedEvent } from './layout';
import type { LedgerStream, Tip } from './ledger-stream';

/** Counted by each waiting writer from when it first saw the reservation, so no two clocks have to agree. */
const LAPSES_AFTER_MS = 4_000;
const RENEW_AFTER_MS = 1_000;

/**
 * A reservation asks other writers to wait. It is a closing event that adds no record, so writers see it when they read
 * the head, and it ends with the next append, whoever makes that. It is no lock: every append still states its revision.
 */
export class Reservations {
  private readonly holder = randomUUID();
  private own: { readonly tip: Tip; readonly since: number } | undefined;
  private others: { readonly revision: number; readonly since: number } | undefined;

  constructor(private readonly ledger: LedgerStream) {}

  get isDue(): boolean {
    return performance.now() - (this.own?.since ?? -Infinity) >= RENEW_AFTER_MS;
  }

  /** Throws if this writer yields, and another's reservation stands. */
  giveWay({ head, revision, reserved }: Tip, { yields = false }: Courtesy): void {
    if (reserved === undefined || reserved.by === this.holder) return;
    if (this.others?.revision !== revision) this.others = { revision, since: performance.now() };
    if (yields && performance.now() - this.others.since < LAPSES_AFTER_MS) throw new LedgerReserved(head.position);
  }

  /** Makes or renews one. It gives the new tip, or nothing if another writer got there first. */
  async take(tip: Tip, staging?: string): Promise<Tip | undefined> {
    const reserved = { by: this.holder, staging };
    this.forget();
    const taken = await this.ledger.extend(tip, [committedEvent({ head: tip.head, reserved })], {
      head: tip.head,
      reserved,
    });
    this.own = taken && { tip: taken, since: performance.now() };
    return taken;
  }

  /** For one that is about to be used, or that a failing server could not be told to withdraw. */
  forget(): void {
    this.own = undefined;
  }

  async release(): Promise<void> {
    const tip = this.own?.tip;
    if (tip === undefined) return;
    this.forget();
    try {
      await this.ledger.extend(tip, [committedEvent({ head: tip.head })], { head: tip.head });
    } catch (error) {
      // It lapses by itself.
      if (!(error instanceof Refusal)) throw error;
    }
  }
}
