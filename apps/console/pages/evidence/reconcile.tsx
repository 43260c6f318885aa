import type { Reconciliation } from '#operations';
import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { indexPath, post, withQuery } from '../../api/client';
import { useQuery } from '../../api/hooks';
import { DayInput, Field, type FormValues, onSubmitted, Options } from '../../parts/forms';
import { PageHeading, Panel } from '../../parts/layout';
import { optionName } from '../../parts/names';
import { Loaded } from '../../parts/states';
import { useView } from '../../shell/view';
import { ReconciliationResult } from './reconciliation';

interface Asked {
  readonly file: File;
  readonly values: FormValues;
  /** Counts the presses of the button, since two files may have one name. */
  readonly number: number;
}

/** Needed only where a refusal names them. */
const TABLE_OPTIONS: Readonly<Record<string, string>> = {
  index: 'What the file calls the index, if it holds several',
  date: 'The date of weights that state none',
  dateFormat: 'dmy, mdy, or a pattern such as dd/mm/yyyy',
  decimal: 'point or comma',
  columns: 'Such as date=1,close=Last or weight=4',
  ignore: 'Columns to pass over, by name or number',
  timeZone: 'Of times without an offset',
  encoding: 'Of a file that is not Unicode',
  sheet: 'Of a workbook, or the file in a zip',
  repeated: 'Of rows that disagree: first, last or none',
};

export function Reconcile({ name }: { name: string }): VNode {
  const { status, published, knownAt } = useView();
  const chosen = useRef<HTMLInputElement>(null);
  const [asked, setAsked] = useState<Asked>();
  const ask = (values: FormValues): void => {
    const file = chosen.current?.files?.[0];
    if (file) setAsked({ file, values, number: (asked?.number ?? 0) + 1 });
  };
  const load = ({ file, values: { ours = '', ...values } }: Asked): Promise<Reconciliation> =>
    post(indexPath(ours, 'reconciliations'), file, {
      parameters: { ...values, name: file.name, knownAt: status.position, published },
    });
  const result = useQuery(
    asked ? withQuery(String(asked.number), { knownAt, published }) : null,
    () => load(asked as Asked),
    status.position,
  );
  return (
    <>
      <PageHeading title="Reconcile">
        Compare an index with someone else’s figures, and find the days on which the gap changes. Nothing is stored.
      </PageHeading>
      <Panel title="Their figures">
        <form class="padded stack" onSubmit={onSubmitted(ask)}>
          <div class="fields">
            <Field label="Our index">
              <select name="ours" required>
                <Options
                  values={status.indices.map(({ index }) => index)}
                  chosen={asked?.values['ours'] ?? name}
                  none="Choose an index"
                />
              </select>
            </Field>
            <Field label="File" hint="Any table that an import reads">
              <input type="file" required ref={chosen} />
            </Field>
            <Field label="It holds">
              <select name="compare">
                <Options values={['levels', 'weights']} chosen={asked?.values['compare']} />
              </select>
            </Field>
            <Field label="Tolerance" hint="In points; for weights, in percentage points">
              <input name="tolerance" placeholder="0" inputMode="decimal" pattern="\d+(\.\d+)?" />
            </Field>
          </div>
          <details>
            <summary>More options: a period, and help with a file that does not say enough itself</summary>
            <div class="fields">
              <Field label="From">
                <DayInput name="from" value={undefined} />
              </Field>
              <Field label="To">
                <DayInput name="to" value={undefined} />
              </Field>
              {Object.entries(TABLE_OPTIONS).map(([option, hint]) => (
                <Field key={option} label={optionName(option)} hint={hint}>
                  <input name={option} />
                </Field>
              ))}
            </div>
          </details>
          <div class="row">
            <button class="primary">Compare</button>
          </div>
        </form>
      </Panel>
      {asked && <Loaded query={result}>{(answer) => <ReconciliationResult result={answer} />}</Loaded>}
    </>
  );
}
