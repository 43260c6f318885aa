import fc from 'fast-check';
import { Decimal } from '#methodology';
import { ExactSum, unitsOf } from '../../libs/methodology/exact-sum';

const Unbounded = Decimal.clone({ precision: 200 });

it('a sum of products in whole numbers equals the exact decimal sum, to 34 digits', () => {
  const decimal = fc.stringMatching(/^\d{1,15}(\.\d{1,19})?$/);
  const property = fc.property(fc.array(fc.tuple(decimal, decimal)), (pairs) => {
    const sum = new ExactSum();
    pairs.forEach(([a, b]) => sum.addProduct(unitsOf(a), unitsOf(b)));
    const exact = pairs.reduce((total, [a, b]) => total.plus(new Unbounded(a).times(b)), new Unbounded(0));
    expect(sum.total.toString()).toBe(exact.toSignificantDigits(34).toString());
  });
  fc.assert(property, { seed: 6, numRuns: 300 });
});
