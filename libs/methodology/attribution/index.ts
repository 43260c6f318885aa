export { dayMove } from './day-parts';
export { grossDividends } from './dividend-parts';
export { type Part, partOf, type Term } from './parts';
