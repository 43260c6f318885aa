/** A small seeded generator (xorshift32), so that an invented market is the same on every machine. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  }

  /** A whole number from `low` to `high`, both included. */
  between(low: number, high: number): number {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return low + ((this.state >>> 0) % (high - low + 1));
  }

  /** A whole number within about `size` of zero, most often near it. */
  wobble(size: number): number {
    return this.between(0, size) - this.between(0, size);
  }
}

/** Writes a whole number of thousandths, say, as a decimal. */
export function decimalOf(units: number, places: number): string {
  const digits = String(Math.abs(units)).padStart(places + 1, '0');
  return `${units < 0 ? '-' : ''}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** Moves a whole number by some hundredths of a percent. */
export function moved(units: number, basisPoints: number): number {
  return Math.max(1, Math.round((units * (10_000 + basisPoints)) / 10_000));
}
