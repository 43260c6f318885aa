import { ValidateBy, ValidateIf } from 'class-validator';
import type { ParameterRules, Rule } from '../rules';

const declared = new Map<object, ParameterRules>();

/** The rules of the fields declared on a shape and on the shapes it extends. */
export function fieldRulesOf(shape: object | null): ParameterRules {
  if (shape === null) return {};
  return { ...fieldRulesOf(Object.getPrototypeOf(shape) as object | null), ...declared.get(shape) };
}

export function fieldsOf(shape: object): string[] {
  return Object.keys(fieldRulesOf(shape));
}

export function Is(rule: Rule, optional = false): PropertyDecorator {
  return (shape, field) => {
    declared.set(shape, { ...declared.get(shape), [field]: { rule, optional } });
    ValidateBy({ name: 'rule', validator: { validate: rule.accepts, defaultMessage: () => rule.expected } })(
      shape,
      field,
    );
  };
}

/** Unlike class-validator's `IsOptional`, this does not let `null` through. */
export function Maybe(rule: Rule): PropertyDecorator {
  return (shape, field) => {
    ValidateIf((_, value) => value !== undefined)(shape, field);
    Is(rule, true)(shape, field);
  };
}
