export { dayMove } from './day-parts';
export { dividendsTakenIn, grossDividends } from './dividend-parts';
export { type Part, partOf, type Term } from './parts';
