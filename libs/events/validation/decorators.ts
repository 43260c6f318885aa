import { ValidateBy, ValidateIf } from 'class-validator';
import type { Rule } from '../rules';

const declared = new Map<object, string[]>();

/** The fields declared on a shape and on the shapes it extends. */
export function fieldsOf(shape: object | null): string[] {
  if (shape === null) return [];
  return [...fieldsOf(Object.getPrototypeOf(shape) as object | null), ...(declared.get(shape) ?? [])];
}

export function Is(rule: Rule): PropertyDecorator {
  return (shape, field) => {
    declared.set(shape, [...(declared.get(shape) ?? []), String(field)]);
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
    Is(rule)(shape, field);
  };
}
