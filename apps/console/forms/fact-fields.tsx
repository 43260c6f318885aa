import type { Instruments, Weights } from '#operations';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FactLine } from '../api/answers';
import { ApiError, get, getWhole, indexPath } from '../api/client';
import { useAction, useQuery } from '../api/hooks';
import { fieldName } from '../parts/names';
import { Failure } from '../parts/states';
import { plainly } from '../parts/wording';
import { useView } from '../shell/view';
import { type Draft, draftOf, type FieldRule, fieldsFor, statedIn } from './draft';
import { hintOf } from './hints';
import { LabelledInput, SUGGESTED } from './inputs';
import { RowsInput } from './rows';

export interface FactDraft {
  readonly type: string;
  readonly fields: readonly FieldRule[];
  readonly draft: Draft;
  /** What the form states now. */
  readonly fact: FactLine;
  setDraft(draft: Draft): void;
}

/** A form's state. It starts from the stored fact that it corrects, or from texts to be put in its inputs. */
export function useFactDraft(type: string, original: FactLine = {}, given: Draft = {}): FactDraft {
  const { indices } = useView().status;
  const kindOf = (name: string): string | undefined => indices.find(({ index }) => index === name)?.kind;
  const [draft, setDraft] = useState((): Draft => {
    const first = fieldsFor(type, { ...(original as Draft), ...given }, kindOf);
    const plain = first.filter(({ name, columns, input }) => name in given && !columns && input !== 'parameters');
    return { ...draftOf(first, original), ...Object.fromEntries(plain.map(({ name }) => [name, given[name]])) };
  });
  const fields = fieldsFor(type, draft, kindOf);
  return { type, fields, draft, setDraft, fact: { type, ...statedIn(fields, draft, original) } };
}

export function Suggestions(): VNode {
  const { indices } = useView().status;
  const listed = useQuery('instruments', (signal) => getWhole<Instruments>('instruments', {}, signal));
  return (
    <>
      <datalist id={SUGGESTED.instruments}>
        {listed.data?.rows.map(({ instrument, name }) => (
          <option value={instrument}>{name}</option>
        ))}
      </datalist>
      <datalist id={SUGGESTED.indices}>
        {indices.map(({ index, name }) => (
          <option value={index}>{name}</option>
        ))}
      </datalist>
    </>
  );
}

/** A new composition is mostly the old one. */
function FromBasket({ name, onRows }: { name: unknown; onRows(rows: readonly Draft[]): void }): VNode | null {
  const { indices, lastClosed } = useView().status;
  const { busy, error, run } = useAction();
  const basket = indices.find(({ index, kind }) => index === name && ['market-cap', 'performance'].includes(kind));
  if (!basket?.level || !lastClosed) return null;
  const unlessOne = (factor: string): string => (factor === '1' ? '' : factor);
  const fill = async (): Promise<void> => {
    const { rows } = await get<Weights>(indexPath(basket.index, 'weights'), { at: lastClosed });
    onRows(
      rows.map(({ instrument, shares, freeFloat, capping }) => ({
        instrument,
        shares,
        freeFloat: unlessOne(freeFloat),
        capping: unlessOne(capping),
      })),
    );
  };
  return (
    <>
      <button type="button" disabled={busy} onClick={() => run(fill)}>
        Start from the basket of {lastClosed}
      </button>
      <Failure error={error} />
    </>
  );
}

interface InputsProps extends Omit<FactDraft, 'fact'> {
  /** The server's last refusal, whose problems are shown beside their fields. */
  readonly error?: Error;
}

function Inputs({ type, fields, draft, setDraft, error }: InputsProps): VNode {
  const problems = error instanceof ApiError ? error.problems : [];
  const inputOf = (field: FieldRule): VNode => {
    const { name, input, columns } = field;
    const [label, hint] = [fieldName(name, type), hintOf(type, field)];
    const set = (entered: Draft[string]): void => setDraft({ ...draft, [name]: entered });
    if (input === 'rows') {
      const rows = (draft[name] ?? (field.optional ? [] : [{}])) as readonly Draft[];
      const tools = name === 'constituents' && <FromBasket name={draft.index} onRows={set} />;
      return <RowsInput key={name} {...{ label, hint, rows, tools }} columns={columns ?? []} onRows={set} />;
    }
    if (input === 'parameters') {
      const none = columns ? 'An index of this kind has nothing that can be changed.' : 'Name the index first.';
      return (
        <fieldset key={name} class="rows">
          <legend>What changes</legend>
          {columns?.length ? (
            <Inputs type={type} fields={columns} draft={(draft[name] ?? {}) as Draft} setDraft={set} error={error} />
          ) : (
            <small>{none}</small>
          )}
        </fieldset>
      );
    }
    const problem = problems.find((each) => each.field?.replace('parameters.', '') === name);
    return (
      <LabelledInput
        key={name}
        {...{ field, label, hint }}
        fault={problem && plainly(`${problem.message} ${problem.remedy}`)}
        isNew={['InstrumentListed.instrument', 'IndexDefined.index'].includes(`${type}.${name}`)}
        value={String(draft[name] ?? '')}
        onValue={set}
      />
    );
  };
  return <div class="fields">{fields.map(inputOf)}</div>;
}

/** The inputs of any type of fact, made from the rules by which the validator checks it. */
export function FactFields({ form, error }: { form: FactDraft; error?: Error }): VNode {
  return (
    <>
      <Inputs {...form} error={error} />
      <Suggestions />
    </>
  );
}
