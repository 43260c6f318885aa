import { Observable } from 'rxjs';

/** Time moves only when the test says so. */
export class FakeClock {
  private time: number;
  private waiting: { time: number; wake: () => void } | undefined;
  private onWait = () => {};

  constructor(start: string) {
    this.time = Date.parse(start);
  }

  now() {
    return this.time;
  }

  at(time: number) {
    return new Observable((subscriber) => {
      this.waiting = { time, wake: () => (subscriber.next(0), subscriber.complete()) };
      this.onWait();
      return () => (this.waiting = undefined);
    });
  }

  /** Sets the time and wakes nobody, as when the process is down or stalled. */
  jumpTo(instant: string) {
    this.time = Date.parse(instant);
  }

  /** Runs to an instant, waking the one who waits at each time asked for, and letting it finish. */
  async runTo(instant: string) {
    const end = Date.parse(instant);
    while (this.waiting && this.waiting.time <= end) {
      const { time, wake } = this.waiting;
      this.time = Math.max(this.time, time);
      await new Promise<void>((resolve) => ((this.onWait = resolve), wake()));
    }
    this.time = Math.max(this.time, end);
  }
}
