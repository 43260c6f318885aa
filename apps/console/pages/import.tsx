import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { ImportOptions, Upload } from '../api/answers';
import { get, newIdempotencyKey, post } from '../api/client';
import { useAction, useQuery } from '../api/hooks';
import { Field, type FormValues, onSubmitted, Options } from '../parts/forms';
import { PageHeading, Panel } from '../parts/layout';
import { Failure, Loaded, Note } from '../parts/states';
import { useView } from '../shell/view';
import { ImportOutcome } from './import-outcome';

interface Sent {
  readonly file: File;
  readonly parameters: FormValues;
  readonly idempotencyKey: string;
  readonly answer: Upload;
}

/** The options that say what a table is about. The others are needed only where a refusal names them. */
const COMMON_OPTIONS = ['instrument', 'index', 'rate'];

/** Labelled as the flags are, since those are what a refusal names. */
function OptionFields({ options }: Pick<ImportOptions, 'options'>): VNode {
  return (
    <div class="fields">
      {options.map(({ option, value, help }) => (
        <Field key={option} label={`--${option.replace(/[A-Z]/g, '-$&').toLowerCase()}`} hint={help}>
          {value ? <input name={option} placeholder={value} /> : <input name={option} type="checkbox" value="true" />}
        </Field>
      ))}
    </div>
  );
}

/** Only what was previewed can be stored: any edit takes the preview away. */
function UploadForm({ kinds, options }: ImportOptions): VNode {
  const { refresh } = useView();
  const [kind, setKind] = useState('');
  const [sent, setSent] = useState<Sent>();
  const chosen = useRef<HTMLInputElement>(null);
  const edits = useRef(0);
  const { busy, error, run } = useAction();
  const edited = (): void => {
    edits.current += 1;
    setSent(undefined);
  };
  const preview = async (values: FormValues): Promise<void> => {
    const [file, before] = [chosen.current?.files?.[0], edits.current];
    if (file === undefined) return;
    const parameters = { ...values, name: file.name };
    const answer = await post<Upload>('imports', file, { parameters: { ...parameters, dryRun: true } });
    if (edits.current === before) setSent({ file, parameters, answer, idempotencyKey: newIdempotencyKey() });
  };
  const store = async (previewed: Sent): Promise<void> => {
    setSent({ ...previewed, answer: await post<Upload>('imports', previewed.file, previewed) });
    refresh();
  };
  const mayStore = sent !== undefined && sent.answer.dryRun && sent.answer.added > 0;
  return (
    <>
      <Panel title="Upload">
        <form class="padded stack" onInput={edited} onSubmit={onSubmitted((values) => run(() => preview(values)))}>
          <div class="fields">
            <Field label="File" hint="CSV, TSV, xlsx, xls, ods, zip, gz or JSON Lines">
              <input type="file" required ref={chosen} />
            </Field>
            <Field label="It holds">
              <select name="as" onInput={({ currentTarget }) => setKind(currentTarget.value)}>
                <Options values={kinds} chosen={kind} none="facts, as JSON Lines" />
              </select>
            </Field>
          </div>
          {kind && (
            <>
              <OptionFields options={options.filter(({ option }) => COMMON_OPTIONS.includes(option))} />
              <details>
                <summary>More options, for a file that does not say enough itself</summary>
                <OptionFields options={options.filter(({ option }) => !['as', ...COMMON_OPTIONS].includes(option))} />
              </details>
            </>
          )}
          <Failure error={error} />
          <div class="row">
            <button class={mayStore ? undefined : 'primary'} disabled={busy}>
              Preview
            </button>
            <button
              type="button"
              class={mayStore ? 'primary' : undefined}
              disabled={busy || !mayStore}
              onClick={() => sent && run(() => store(sent))}
            >
              Import
            </button>
            {busy && <span class="muted">Reading the file…</span>}
          </div>
        </form>
      </Panel>
      {sent && <ImportOutcome upload={sent.answer} />}
    </>
  );
}

export function Import(): VNode {
  const mayImport = useView().me.roles.some((role) => role === 'feeder' || role === 'operator');
  const options = useQuery(mayImport ? 'options' : null, (signal) => get<ImportOptions>('import-options', {}, signal));
  return (
    <>
      <PageHeading title="Import">See how a file is understood, then store it: all of it, or none.</PageHeading>
      {mayImport ? (
        <Loaded query={options}>{(answer) => <UploadForm {...answer} />}</Loaded>
      ) : (
        <Note>Importing needs a key with the feeder or the operator role.</Note>
      )}
    </>
  );
}
