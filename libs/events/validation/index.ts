// An entry point of its own: class-validator is slow to load, and reading commands do not need it.
export { FactValidator } from './fact-validator';
export { fieldRulesOf } from './decorators';
export { Constituent, SHAPES } from './shapes';
