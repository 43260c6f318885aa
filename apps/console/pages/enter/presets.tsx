import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Defined, FactLine } from '../../api/answers';
import { post } from '../../api/client';
import { type Draft, type FieldRule, statedIn } from '../../forms/draft';
import { Suggestions } from '../../forms/fact-fields';
import { LabelledInput } from '../../forms/inputs';
import { RowsInput } from '../../forms/rows';
import { choiceName, inSentence } from '../../parts/names';
import { useView } from '../../shell/view';
import { EntryForm } from './entry-form';

type Preset = (typeof PRESET_LIST)[number];

const optional = (name: string, input: FieldRule['input']): FieldRule => ({
  name,
  input,
  optional: true,
  expected: '',
});

const SETTINGS = [
  [optional('baseDate', 'date'), 'Base date', 'If it is empty, each starts on the date in its rule book.'],
  [optional('earliest', 'date'), 'Earliest day with data', 'In place of a base date: none starts before this day.'],
  [optional('baseValue', 'number'), 'Base value', 'If it is empty, each has the value in its rule book.'],
] as const;

const SHARE_COLUMNS = [optional('instrument', 'instrument'), optional('shares', 'number')];
const SHARES: FieldRule = { ...optional('shares', 'rows'), columns: SHARE_COLUMNS };

/** What a running index is taken over by: a basket by its divisor, and one with a base value by its level. */
function publishedFigureOf(kind: string): 'divisor' | 'level' | undefined {
  const has = (field: string): boolean => KIND_FIELDS[kind]?.fields.some(({ name }) => name === field) ?? false;
  return has('baseDivisor') ? 'divisor' : has('baseValue') ? 'level' : undefined;
}

function toggled(names: readonly string[], name: string): string[] {
  return names.includes(name) ? names.filter((each) => each !== name) : [...names, name];
}

export function Presets({ onAgain }: { onAgain(): void }): VNode {
  const defined = useView().status.indices.map(({ index }) => index);
  const [presets, setPresets] = useState<readonly string[]>([]);
  const [calculated, setCalculated] = useState<readonly string[]>([]);
  const [draft, setDraft] = useState<Draft>({});
  const kindOf = ({ index, kind, calculatedKind = kind }: Preset): string =>
    calculated.includes(index) ? calculatedKind : kind;
  const chosen = PRESET_LIST.filter(({ index }) => presets.includes(index));
  const takenBy = (figure: string): FieldRule[] =>
    chosen.filter((each) => publishedFigureOf(kindOf(each)) === figure).map(({ index }) => optional(index, 'number'));
  const figures = (figure: string): object | undefined => {
    const stated = statedIn(takenBy(figure), draft);
    return Object.keys(stated).length > 0 ? stated : undefined;
  };
  const hasShares = chosen.some(({ kind }) => kind === 'performance');
  const body = {
    presets,
    calculated,
    ...statedIn([...SETTINGS.map(([field]) => field), ...(hasShares ? [SHARES] : [])], draft),
    levels: figures('level'),
    divisors: figures('divisor'),
  };
  const facts = async (): Promise<readonly FactLine[]> => {
    if (presets.length === 0) throw new Error('Choose at least one index.');
    const { definitions } = await post<Defined>('definitions', body, { parameters: { dryRun: true } });
    return definitions.map((definition) => ({ ...definition }));
  };
  const input = (field: FieldRule, label: string, hint?: string): VNode => (
    <LabelledInput
      key={field.name}
      {...{ field, label, hint }}
      value={String(draft[field.name] ?? '')}
      onValue={(value) => setDraft({ ...draft, [field.name]: value })}
    />
  );
  return (
    <EntryForm title="The indices" input={body} facts={facts} onAgain={onAgain}>
      {() => (
        <>
          <fieldset class="choices">
            <legend>Define</legend>
            {PRESET_LIST.map(({ index, name }) => (
              <label>
                <input
                  type="checkbox"
                  checked={presets.includes(index)}
                  onInput={() => setPresets(toggled(presets, index))}
                />
                <strong>{index}</strong> {name} {defined.includes(index) && <span class="muted">(defined)</span>}
              </label>
            ))}
          </fieldset>
          <fieldset class="choices">
            <legend>Calculate these here, and do not take their levels from another source</legend>
            {PRESET_LIST.map(
              ({ index, calculatedKind }) =>
                calculatedKind && (
                  <label>
                    <input type="checkbox" onInput={() => setCalculated(toggled(calculated, index))} />
                    Calculate {index} <span class="muted">({inSentence(choiceName(calculatedKind))})</span>
                  </label>
                ),
            )}
          </fieldset>
          <div class="fields">{SETTINGS.map(([field, label, hint]) => input(field, label, hint))}</div>
          <details>
            <summary>Take running indices over, from what was published for the base date</summary>
            <div class="fields">
              {chosen.length === 0 && <p class="muted">Choose the indices first.</p>}
              {['divisor', 'level'].flatMap((figure) =>
                takenBy(figure).map((field) => input(field, `Published ${figure} of ${field.name}`)),
              )}
              {hasShares && (
                <RowsInput
                  label="Published share counts"
                  columns={SHARE_COLUMNS}
                  rows={(draft.shares ?? []) as readonly Draft[]}
                  onRows={(shares) => setDraft({ ...draft, shares })}
                />
              )}
            </div>
          </details>
          <Suggestions />
        </>
      )}
    </EntryForm>
  );
}
