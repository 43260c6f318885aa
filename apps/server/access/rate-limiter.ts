import { LRUCache } from 'lru-cache';
import { HTTP_LIMITS } from '../settings';
import { tooBusy } from '../http/problem';

/** A token bucket for each client. */
export class RateLimiter {
  private readonly buckets = new LRUCache<string, { tokens: number; at: number }>({ max: 10_000 });

  constructor(private readonly perSecond: number) {}

  take(client: string): void {
    const now = performance.now();
    const capacity = this.perSecond * HTTP_LIMITS.burstSeconds;
    const { tokens: left, at } = this.buckets.get(client) ?? { tokens: capacity, at: now };
    const tokens = Math.min(capacity, left + ((now - at) * this.perSecond) / 1_000);
    if (tokens < 1)
      throw tooBusy(`The limit is ${this.perSecond} requests a second. Slow down, or send more facts in each batch.`);
    this.buckets.set(client, { tokens: tokens - 1, at: now });
  }
}
