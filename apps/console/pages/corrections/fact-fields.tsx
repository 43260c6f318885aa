import type { EventView } from '#operations';
import type { VNode } from 'preact';
import type { FactLine } from '../../api/answers';
import { Field, type FormValues } from '../../parts/forms';

/** How the form states the right fact: field by field, as JSON, or by withdrawing the wrong one. */
export type Manner = 'fields' | 'json' | 'cancel';

/** The fact that an event puts in place, without its id. A cancellation, or a correction as a whole, has none. */
export function factIn({ family, type, data }: EventView): FactLine | undefined {
  const stated = family === 'fact' ? { type, ...data } : (data.fact as FactLine | undefined);
  if (stated === undefined) return undefined;
  const { id, ...fact } = stated as FactLine;
  return fact;
}

function parsed(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`${what} is not valid JSON. ${(error as Error).message}`);
  }
}

function editedFact(fact: FactLine, values: FormValues): FactLine {
  const fields = Object.entries(fact).flatMap(([field, was]) => {
    const text = values[`fact.${field}`];
    if (text === undefined) return [[field, was]];
    return text === '' ? [] : [[field, typeof was === 'string' ? text : parsed(text, `The field ${field}`)]];
  });
  return Object.fromEntries(fields) as FactLine;
}

/** The lines that `correct` takes. Without a wrong event, the text may hold one fact, or a list. */
export function linesOf(wrong: EventView | undefined, manner: Manner, values: FormValues): FactLine[] {
  const corrects = wrong?.id;
  if (manner === 'cancel') return [{ type: 'FactCancelled', corrects }];
  const fact = wrong && factIn(wrong);
  const stated = manner === 'fields' && fact ? editedFact(fact, values) : parsed(values.json ?? '', 'The fact');
  return ([stated].flat() as FactLine[]).map((line) => ({ corrects, ...line }));
}

const EXAMPLE = '{"type": "PriceClosed", "instrument": "X07", "date": "2024-06-12", "price": "61.25"}';

export function FactFields({ fact, manner }: { fact: FactLine | undefined; manner: Manner }): VNode | null {
  if (manner === 'cancel') return null;
  if (manner === 'json' || fact === undefined) {
    const text = fact && JSON.stringify(fact, null, 2);
    return (
      <Field label="The right fact, as JSON" hint="Figures go in quotes, so that no digit is lost.">
        <textarea
          name="json"
          rows={fact ? 10 : 4}
          required
          placeholder={EXAMPLE}
          defaultValue={text}
          spellcheck={false}
        />
      </Field>
    );
  }
  const { type, ...fields } = fact;
  return (
    <div class="fields">
      {Object.entries(fields).map(([field, value]) => (
        <Field key={field} label={field}>
          {typeof value === 'object' ? (
            <textarea
              name={`fact.${field}`}
              rows={8}
              defaultValue={JSON.stringify(value, null, 2)}
              spellcheck={false}
            />
          ) : (
            <input name={`fact.${field}`} defaultValue={String(value)} autocomplete="off" />
          )}
        </Field>
      ))}
    </div>
  );
}
