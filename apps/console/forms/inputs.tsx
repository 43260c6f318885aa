import type { AriaAttributes, VNode } from 'preact';
import { useId } from 'preact/hooks';
import { Options } from '../parts/forms';
import { choiceName } from '../parts/names';
import type { FieldRule, Input } from './draft';

/** The ids of the lists of suggestions, which the form around the inputs holds. */
export const SUGGESTED = { instruments: 'known-instruments', indices: 'known-indices' } as const;

const NAMES_AN_INDEX = ['index', 'underlying', 'universe', 'high', 'low', 'cumulative', 'funding', 'grossIndex'];

/** Dates are typed, since a browser's date field would spell them by the computer's locale. */
const PLACEHOLDERS: Partial<Record<Input, string>> = {
  date: 'YYYY-MM-DD',
  month: 'YYYY-MM',
  instant: 'YYYY-MM-DD hh:mm:ss',
};

interface InputProps extends AriaAttributes {
  readonly field: FieldRule;
  readonly value: string;
  readonly id?: string;
  /** The name that it asks for is a new one, so that those in use would be bad suggestions. */
  readonly isNew?: boolean;
  onValue(value: string): void;
}

export function PlainInput({ field, value, isNew, onValue, ...attributes }: InputProps): VNode {
  const { name, input, optional, choices = [] } = field;
  const shared = {
    ...attributes,
    required: !optional,
    value,
    onInput: ({ currentTarget }: { currentTarget: { value: string } }) => onValue(currentTarget.value),
  };
  if (input === 'list') return <textarea {...shared} rows={3} spellcheck={false} />;
  if (input === 'choice' || input === 'switch') {
    const isChoice = input === 'choice';
    const nameOf = isChoice ? choiceName : (answer: string): string => (answer === 'true' ? 'Yes' : 'No');
    return (
      <select {...shared}>
        <Options
          values={isChoice ? choices : ['true', 'false']}
          chosen={value}
          name={nameOf}
          none={optional ? 'Not given' : 'Choose'}
        />
      </select>
    );
  }
  const suggested =
    input === 'instrument' ? SUGGESTED.instruments : NAMES_AN_INDEX.includes(name) ? SUGGESTED.indices : undefined;
  return (
    <input
      {...shared}
      type="text"
      autocomplete="off"
      placeholder={PLACEHOLDERS[input]}
      list={isNew ? undefined : suggested}
    />
  );
}

interface LabelledProps extends Omit<InputProps, 'id'> {
  readonly label: string;
  readonly hint?: string;
  readonly fault?: string;
}

/** An input with its name above it, and beneath it what it takes, or what is wrong with it. */
export function LabelledInput({ label, hint, fault, ...input }: LabelledProps): VNode {
  const id = useId();
  const remark = fault ?? hint;
  return (
    <div class={`field ${input.field.name === 'reason' ? 'long' : ''}`}>
      <span>
        <label for={id}>{label}</label>
        {input.field.optional && <i> optional</i>}
      </span>
      <PlainInput {...input} id={id} aria-invalid={Boolean(fault)} aria-describedby={remark && `${id}-remark`} />
      {remark && (
        <small id={`${id}-remark`} class={fault && 'fault'}>
          {remark}
        </small>
      )}
    </div>
  );
}
