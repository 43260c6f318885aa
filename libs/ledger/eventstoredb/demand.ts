/** More often than a watch without a subscription asks, so that it cannot keep itself from subscribing again. */
const HIGH = { reads: 12, withinMs: 600 };
/** So that the append after the last of those reads is not noticed late. */
const OVER_AFTER_MS = 200;

/** How often the head is being read. */
export class Demand {
  private times: number[] = [];

  noteRead(): void {
    this.times = [...this.times, performance.now()].slice(-HIGH.reads);
  }

  get isHigh(): boolean {
    const sinceRead = (back: number): number => performance.now() - (this.times.at(-back) ?? -Infinity);
    return sinceRead(HIGH.reads) < HIGH.withinMs && sinceRead(1) < OVER_AFTER_MS;
  }
}
