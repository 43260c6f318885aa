import type { ComponentChildren, VNode } from 'preact';
import { DAY_PATTERN } from './times';

export type FormValues = Readonly<Record<string, string | undefined>>;

export function valuesOf(form: HTMLFormElement): FormValues {
  const texts = [...new FormData(form)].flatMap(([name, value]) =>
    typeof value === 'string' ? [[name, value.trim()]] : [],
  );
  return Object.fromEntries(texts) as FormValues;
}

export function onSubmitted(handle: (values: FormValues) => void): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    handle(valuesOf(event.currentTarget as HTMLFormElement));
  };
}

interface FieldProps {
  readonly label: string;
  readonly hint?: string;
  readonly children: ComponentChildren;
}

export function Field({ label, hint, children }: FieldProps): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      {children}
      {hint && <small>{hint}</small>}
    </label>
  );
}

/** A text field, since a browser's date field would spell the date by the computer's locale. */
export function DayInput({ name, value }: { name: string; value: string | undefined }): VNode {
  return (
    <input
      key={value}
      class="day"
      name={name}
      defaultValue={value}
      placeholder="YYYY-MM-DD"
      title="A date such as 2024-03-22"
      pattern={DAY_PATTERN}
    />
  );
}

interface OptionsProps {
  readonly values: readonly string[];
  readonly chosen?: string;
  /** The label of choosing nothing. */
  readonly none?: string;
  /** What a value is called, if not as it is. */
  readonly name?: (value: string) => string;
}

export function Options({ values, chosen, none, name = String }: OptionsProps): VNode {
  return (
    <>
      {none && <option value="">{none}</option>}
      {values.map((value) => (
        <option key={value} value={value} selected={value === chosen}>
          {name(value)}
        </option>
      ))}
    </>
  );
}
