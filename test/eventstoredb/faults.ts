export type Operation = 'append' | 'read' | 'subscribe';

/**
 * | Fault         | An append                                   | A read or subscription, after `afterEvents` |
 * | ------------- | ------------------------------------------- | ------------------------------------------- |
 * | `drop`        | is not stored; the connection is cut        | the connection is cut                       |
 * | `unavailable` | is not stored; UNAVAILABLE                  | UNAVAILABLE                                 |
 * | `deny`        | is not stored; access denied                | access denied                               |
 * | `stall`       | is not stored or answered until `release()` | goes silent                                 |
 * | `lose-reply`  | is stored; the connection is cut            | as `drop`                                   |
 * | `stall-reply` | is stored; never answered                   | as `stall`                                  |
 * | `time-out`    | is stored; a commit timeout is reported     | a timeout is reported                       |
 * | `conflict`    | is refused for a write that no read can see | as `stall`                                  |
 */
export const FAULTS = [
  'drop',
  'unavailable',
  'deny',
  'stall',
  'lose-reply',
  'stall-reply',
  'time-out',
  'conflict',
] as const;

export type Fault = (typeof FAULTS)[number];

export interface Injection {
  /** How many calls suffer it. The default is 1; `Infinity` lasts until `heal()`. */
  times?: number;
  /** How many matching calls pass first. */
  skip?: number;
  stream?: RegExp;
  /** Spares reads that ask for no more events than this. */
  afterEvents?: number;
}

/** The faults that are waiting for a call, oldest first. */
export class Faults {
  private waiting: ({ operation: Operation; fault: Fault } & Required<Injection>)[] = [];

  add(operation: Operation, fault: Fault, injection: Injection = {}) {
    this.waiting.push({ operation, fault, times: 1, skip: 0, stream: /^/, afterEvents: 0, ...injection });
  }

  clear() {
    this.waiting = [];
  }

  get pending() {
    return this.waiting.length;
  }

  take(operation: Operation, stream: string, eventsAsked = Infinity) {
    const next = this.waiting.find(
      (each) => each.operation === operation && each.stream.test(stream) && each.afterEvents < eventsAsked,
    );
    if (next === undefined || next.skip-- > 0) return undefined;
    if (--next.times === 0) this.waiting.splice(this.waiting.indexOf(next), 1);
    return next;
  }
}
