// What evidence and reconciliation need of the read models, beyond their answers.
export { closeRows, MarkRows } from './level-rows';
export { levelRowAt } from './levels';
export { checkPeriod, type Period, Reading } from './reading';
export { calculationAt, resolveWhen, timeOf, type When } from './when';
