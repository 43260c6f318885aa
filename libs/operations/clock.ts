import { Injectable } from '@nestjs/common';
import { defer, type Observable, timer } from 'rxjs';

/** The host's time. Tests and the demo put another clock in its place. */
@Injectable()
export class Clock {
  /** Milliseconds since 1970. */
  now(): number {
    return Date.now();
  }

  /** Emits once, about when `now()` reaches `time`, and completes. */
  at(time: number): Observable<unknown> {
    return defer(() => timer(Math.max(0, time - this.now())));
  }
}
