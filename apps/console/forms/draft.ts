import { instantOf, parisText } from '../parts/times';

/** One field of a fact, as the validator's rule describes it. */
export interface FieldRule {
  readonly name: string;
  readonly optional: boolean;
  /** Completes "Write …". */
  readonly expected: string;
  readonly input: Input;
  readonly choices?: readonly string[];
  /** Of a `list`, and of `rows` or `parameters`. */
  readonly item?: Input;
  readonly columns?: readonly FieldRule[];
}

type Plain = 'text' | 'code' | 'instrument' | 'number' | 'date' | 'month' | 'instant' | 'switch' | 'choice';
export type Input = Plain | 'list' | 'rows' | 'parameters';

type Fields = Readonly<Record<string, unknown>>;

/** What stands in a form's inputs. */
export interface Draft {
  readonly [field: string]: Entered | undefined;
}
export type Entered = string | Draft | readonly Draft[];

/** The fields that a form shows. They depend on an index's kind: its own for a definition, and that of the one amended. */
export function fieldsFor(type: string, draft: Draft, kindOf: (index: string) => string | undefined): FieldRule[] {
  const own = (Object.hasOwn(FACT_FIELDS, type) && FACT_FIELDS[type]) || [];
  const kindName = String(type === 'IndexDefined' ? draft.kind : kindOf(String(draft.index)));
  const kind = Object.hasOwn(KIND_FIELDS, kindName) ? KIND_FIELDS[kindName] : undefined;
  const fields = own.flatMap((field): FieldRule | [] => {
    if (field.name === 'id') return [];
    if (type === 'IndexDefined' && field.name === 'kind')
      return { ...field, input: 'choice', choices: Object.keys(KIND_FIELDS) };
    if (field.input !== 'parameters') return field;
    const amendable = kind?.fields.filter(({ name }) => kind.amendable.includes(name));
    return { ...field, columns: amendable?.map((each) => ({ ...each, optional: true })) };
  });
  const all = [...fields, ...((type === 'IndexDefined' && kind?.fields) || [])];
  const place = ({ name }: FieldRule): number => ['reason', 'note'].indexOf(name);
  return all.toSorted((a, b) => place(a) - place(b));
}

function enteredOf({ input, columns = [] }: FieldRule, value: unknown): Entered {
  if (input === 'rows') return (value as Fields[]).map((row) => draftOf(columns, row));
  if (input === 'parameters') return draftOf(columns, value as Fields);
  if (input === 'list') return (value as string[]).join('\n');
  return input === 'instant' ? parisText(String(value)) : String(value);
}

export function draftOf(fields: readonly FieldRule[], fact: Fields): Draft {
  return Object.fromEntries(
    fields.flatMap((field) =>
      fact[field.name] === undefined ? [] : [[field.name, enteredOf(field, fact[field.name])]],
    ),
  );
}

const unlessEmpty = <Value extends object>(value: Value): Value | undefined =>
  Object.keys(value).length > 0 ? value : undefined;

function valueOf({ input, columns = [] }: FieldRule, entered: Entered): unknown {
  if (input === 'parameters') return unlessEmpty(statedIn(columns, entered as Draft));
  if (input === 'rows')
    return unlessEmpty((entered as Draft[]).flatMap((row) => unlessEmpty(statedIn(columns, row)) ?? []));
  const text = (entered as string).trim();
  if (text === '') return undefined;
  if (input === 'list') return text.split('\n').flatMap((line) => line.trim() || []);
  if (input === 'switch') return text === 'true';
  return input === 'instant' ? instantOf(text) : text;
}

/**
 * The fields that a form states. One that stands as it did in `original` keeps its very spelling, so that a correction
 * changes only what the user changed. Nothing is checked here: the server's validator does that.
 */
export function statedIn(fields: readonly FieldRule[], draft: Draft, original: Fields = {}): Fields {
  const before = draftOf(fields, original);
  return Object.fromEntries(
    fields.flatMap((field) => {
      const entered = draft[field.name];
      if (entered === undefined) return [];
      const isUntouched = JSON.stringify(entered) === JSON.stringify(before[field.name]);
      const value = isUntouched ? original[field.name] : valueOf(field, entered);
      return value === undefined ? [] : [[field.name, value]];
    }),
  );
}

/** Rows copied from a spreadsheet. A comma separates nothing, since it may be part of a number. */
export function pastedRows(columns: readonly FieldRule[], text: string): Draft[] {
  return text
    .split(/\r?\n/)
    .filter((line) => line.trim() !== '')
    .map((line) => {
      const cells = line.split(/[\t;]/).map((cell) => cell.trim());
      if (cells.slice(columns.length).some(Boolean))
        throw new Error(`“${line.slice(0, 60)}” has more than the ${columns.length} columns of this list.`);
      return Object.fromEntries(columns.map(({ name }, place) => [name, cells[place] ?? '']));
    });
}
