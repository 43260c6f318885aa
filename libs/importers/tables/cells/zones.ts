import { Info, type Zone } from 'luxon';
import type { Day } from '#events';
import { dictionary, remembering } from './text';

export const PARIS = 'Europe/Paris';
const DAY_MS = 86_400_000;

/** Gives wall-clock times their offset. */
export class TimeZone {
  private readonly zone: Zone;

  constructor(readonly name: string) {
    this.zone = Info.normalizeZone(name.replace(/^(?=[-+]\d)/, 'UTC'));
  }

  /** The host's own zone is not accepted, since the same file would then mean different things. */
  get isValid(): boolean {
    return this.zone.isValid && !/^(local|system|default)$/i.test(this.name);
  }

  /** Nothing for a time that a clock change skips or repeats. */
  offsetAt(day: Day, time: string): string | undefined {
    return this.offsetOfHalfHour(`${day}T${time.slice(0, 2)}:${time.slice(3, 5) < '30' ? '00' : '30'}Z`);
  }

  private readonly offsetOfHalfHour = remembering((wallClock) => {
    const asUtc = Date.parse(wallClock);
    const candidates = new Set([this.zone.offset(asUtc - DAY_MS), this.zone.offset(asUtc + DAY_MS)]);
    const [minutes, other] = [...candidates].filter((offset) => this.zone.offset(asUtc - offset * 60_000) === offset);
    if (minutes === undefined || other !== undefined) return undefined;
    return this.zone.formatOffset(asUtc - minutes * 60_000, 'short');
  });
}

/** Vendors write the winter's abbreviation all year round, so each stands for its zone and not for an offset. */
const ABBREVIATED = dictionary({
  [PARIS]: 'cet cest met mez mesz paris amsterdam',
  'Europe/London': 'bst london',
  'Europe/Lisbon': 'wet west',
  'America/New_York': 'et est edt',
  UTC: 'utc gmt z',
});

/** The zone that a table names, by abbreviation, name or offset. */
export const zoneCalled = remembering((text): TimeZone | undefined => {
  const zone = new TimeZone(ABBREVIATED(text) ?? text.slice(0, 60).replace(/^GMT(?=[-+])/, 'UTC'));
  return zone.isValid ? zone : undefined;
});
