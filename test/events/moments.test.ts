import fc from 'fast-check';
import { DateTime } from 'luxon';
import { epochOf, formatMoment, parseInstant, parseTypedTime } from '#events';

describe('instants', () => {
  it('are read and written as luxon does, at any offset and across clock changes', () => {
    const nearChange = fc
      .integer({ min: -100_000_000, max: 100_000_000 })
      .chain((shift) => fc.constantFrom(Date.UTC(2025, 2, 30, 1) + shift, Date.UTC(2025, 9, 26, 1) + shift));
    const epochs = fc.oneof(nearChange, fc.integer({ min: Date.UTC(1951, 0), max: Date.UTC(2099, 0) }));
    const property = fc.property(
      epochs,
      fc.constantFrom('UTC', 'UTC+5:30', 'UTC-11', 'Europe/Paris'),
      (epoch, zone) => {
        const moment = parseInstant(DateTime.fromMillis(epoch, { zone }).toISO()!)!;
        const paris = DateTime.fromMillis(epoch, { zone: 'Europe/Paris' });
        expect([moment.day, epochOf(moment), formatMoment(moment)]).toEqual([
          paris.toISODate(),
          epoch,
          paris.toISO({ suppressMilliseconds: true }),
        ]);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 2_000 });
  });

  it.each([
    ['2025-03-10 10:00', '2025-03-10T10:00:00+01:00'],
    ['2025-07-10T10:00:00.000000001', '2025-07-10T10:00:00.000000001+02:00'],
    ['2025-07-10T23:30:00+0000', '2025-07-11T01:30:00+02:00'],
  ])('are typed in Paris time unless they say otherwise: %s', (typed, meant) =>
    expect(formatMoment(parseTypedTime(typed)!)).toBe(meant),
  );
});
