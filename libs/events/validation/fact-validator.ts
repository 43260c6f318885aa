import { validateSync } from 'class-validator';
import type { Fact } from '../facts';
import { type Problem, quoted, suggestion } from '../refusal';
import { isObject, type ParameterRules } from '../rules';
import { cutShort } from '../unicode';
import { inconsistencies } from './consistency';
import { fieldsOf, Is, Maybe } from './decorators';
import { Constituent, IndexDefined, SHAPES } from './shapes';

type Shape = new () => object;
type Fields = Readonly<Record<string, unknown>>;

function shapeProblems(shape: Shape, fields: Fields, owner: string, path = ''): Problem[] {
  const known = fieldsOf(shape.prototype as object);
  const instance = new shape() as Record<string, unknown>;
  const unknown: Problem[] = [];
  for (const [field, value] of Object.entries(fields)) {
    if (known.includes(field)) instance[field] = value;
    else {
      const remedy = `${suggestion(field, known)}Its fields are ${known.join(', ')}.`;
      unknown.push({ field: path + cutShort(field, 60), message: `${owner} has no such field.`, remedy });
    }
  }
  const invalid = validateSync(instance).map(({ property, value, constraints }) => ({
    field: path + property,
    message: value === undefined ? 'It is missing.' : `${quoted(value)} is not valid.`,
    remedy: `Write ${constraints?.['rule']}.`,
  }));
  return [...unknown, ...invalid];
}

function unknownChoice(field: string, value: unknown, noun: string, known: readonly string[]): Problem {
  return {
    field,
    message: value === undefined ? 'It is missing.' : `${quoted(value)} is not ${noun}.`,
    remedy: suggestion(typeof value === 'string' ? value : '', known).trim() || `Write one of ${known.join(', ')}.`,
  };
}

function definitionShape(parameters: ParameterRules): Shape {
  class Definition extends IndexDefined {}
  for (const [field, { rule, optional }] of Object.entries(parameters)) {
    (optional ? Maybe : Is)(rule)(Definition.prototype, field);
  }
  return Definition;
}

/** Checks one fact on its own. Whether it fits the ledger is for the use case to judge. */
export class FactValidator {
  private readonly shapes: ReadonlyMap<string, Shape> = new Map(Object.entries(SHAPES));
  private readonly definitions: ReadonlyMap<string, Shape>;

  constructor(kinds: Iterable<{ readonly name: string; readonly parameters: ParameterRules }>) {
    this.definitions = new Map([...kinds].map(({ name, parameters }) => [name, definitionShape(parameters)]));
  }

  problems(value: unknown): Problem[] {
    if (!isObject(value)) {
      return [
        { message: `${quoted(value)} is not a fact.`, remedy: 'Write one JSON object, with a "type", for each fact.' },
      ];
    }
    const { type, ...fields } = value;
    if (type === 'FactCancelled') {
      return [
        { field: 'type', message: 'A cancellation is a correction.', remedy: 'Give it to `correct`, with a reason.' },
      ];
    }
    const [field, noun, shapes] =
      type === 'IndexDefined' ? ['kind', 'a kind of index', this.definitions] : ['type', 'a type of fact', this.shapes];
    const choice = value[field];
    const shape = typeof choice === 'string' ? shapes.get(choice) : undefined;
    if (shape === undefined) return [unknownChoice(field, choice, noun, [...shapes.keys()])];
    const problems = shapeProblems(shape, fields, field === 'kind' ? `The kind ${choice}` : String(type));
    if (problems.length > 0) return problems;
    const nested = ['constituents', 'baseConstituents'].flatMap((list) =>
      ((fields[list] ?? []) as Fields[]).flatMap((constituent, place) =>
        shapeProblems(Constituent, constituent, 'A constituent', `${list}[${place}].`),
      ),
    );
    return nested.length > 0 ? nested : inconsistencies(value as unknown as Fact);
  }
}
