import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import type { ImportOptions, Submitted, Upload } from '../../api/answers';
import { get, post } from '../../api/client';
import { useQuery } from '../../api/hooks';
import { usePreviewed } from '../../api/previewed';
import { Field, type FormValues, onSubmitted, Options } from '../../parts/forms';
import { PageHeading, Panel } from '../../parts/layout';
import { choiceName, optionName } from '../../parts/names';
import { Failure, Loaded, Note } from '../../parts/states';
import { plainly } from '../../parts/wording';
import { hrefOf, navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import { mayImport } from './link';
import { ImportOutcome } from './outcome';

interface Sent {
  readonly file: File;
  readonly parameters: FormValues;
  readonly answer: Upload;
}

/** The options that say what a table is about. The others are needed only where a refusal names them. */
const COMMON_OPTIONS = ['instrument', 'index', 'rate'];

function OptionFields({ options }: Pick<ImportOptions, 'options'>): VNode {
  return (
    <div class="fields">
      {options.map(({ option, value, help }) => (
        <Field
          key={option}
          label={optionName(option)}
          hint={`${plainly(help.charAt(0).toUpperCase() + help.slice(1))}.`}
        >
          {value ? <input name={option} /> : <input name={option} type="checkbox" value="true" />}
        </Field>
      ))}
    </div>
  );
}

function ProposeFile({ busy, onReason }: { busy: boolean; onReason(reason: string): void }): VNode {
  if (!useView().me.roles.includes('operator'))
    return <Note tone="warn">This file holds decisions, which an operator must propose.</Note>;
  return (
    <Panel title="This file holds decisions, which need a second key">
      <form class="padded filters" onSubmit={onSubmitted(({ reason = '' }) => onReason(reason))}>
        <Field label="Reason for proposing">
          <input class="wide" name="reason" required autocomplete="off" />
        </Field>
        <div class="row">
          <button class="primary" disabled={busy}>
            Propose its decisions
          </button>
          <span class="muted">Once they are approved, import the file again for whatever else it holds.</span>
        </div>
      </form>
    </Panel>
  );
}

function UploadForm({ kinds, options }: ImportOptions): VNode {
  const { refresh, parameters, status } = useView();
  const [kind, setKind] = useState(parameters.as ?? '');
  const [edits, setEdits] = useState(0);
  const [stored, setStored] = useState<{ sent: Sent; answer: Upload }>();
  const chosen = useRef<HTMLInputElement>(null);
  const { busy, error, answer: sent, preview, act } = usePreviewed<Sent>(edits);
  const read = async (values: FormValues): Promise<Sent> => {
    const file = chosen.current?.files?.[0];
    if (file === undefined) throw new Error('Choose a file.');
    const named = { ...values, name: file.name };
    const answer = await post<Upload>('imports', file, { parameters: { ...named, dryRun: true } });
    return { file, parameters: named, answer };
  };
  const store = async (previewed: Sent, idempotencyKey: string): Promise<void> => {
    const answer = await post<Upload>('imports', previewed.file, { parameters: previewed.parameters, idempotencyKey });
    setStored({ sent: previewed, answer });
    refresh();
  };
  const propose = (reason: string): void =>
    act(async ({ file, parameters: named }, idempotencyKey) => {
      const posting = { parameters: { ...named, reason }, idempotencyKey };
      const { proposal } = await post<Submitted>('proposals/uploads', file, posting);
      navigate(hrefOf(proposal ? ['proposals', proposal] : ['proposals']));
    });
  const shown = stored && stored.sent === sent ? stored.answer : sent?.answer;
  const needsApproval = shown?.dryRun && shown.needsApproval;
  const mayStore = shown?.dryRun && !needsApproval && shown.added + shown.leftOut.length > 0;
  return (
    <>
      <Panel title="Upload">
        <form
          class="padded stack"
          onInput={() => setEdits((count) => count + 1)}
          onSubmit={onSubmitted((values) => preview(() => read(values)))}
        >
          <div class="fields">
            <Field label="File" hint="CSV, TSV, xlsx, xls, ods, zip, gz or JSON Lines">
              <input type="file" required ref={chosen} />
            </Field>
            <Field label={optionName('as')}>
              <select name="as" onInput={({ currentTarget }) => setKind(currentTarget.value)}>
                <Options values={kinds} name={choiceName} chosen={kind} none="Facts, as JSON Lines" />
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
            <button class={shown ? undefined : 'primary'} disabled={busy}>
              Preview
            </button>
            <button
              type="button"
              class={mayStore ? 'primary' : undefined}
              disabled={busy || !mayStore}
              onClick={() => act(store)}
            >
              Import
            </button>
            {busy && <span class="muted">Reading the file…</span>}
            {shown && !shown.dryRun && (
              <a href={hrefOf([status.lastClosed ? 'today' : 'start'])}>
                {status.lastClosed ? 'Back to Today' : 'Back to the first steps'}
              </a>
            )}
          </div>
        </form>
      </Panel>
      {needsApproval && <ProposeFile busy={busy} onReason={propose} />}
      {shown && <ImportOutcome key={String(shown.dryRun)} upload={shown} />}
    </>
  );
}

export function Import(): VNode {
  const isAllowed = mayImport(useView().me);
  const options = useQuery(isAllowed ? 'options' : null, (signal) => get<ImportOptions>('import-options', {}, signal));
  return (
    <>
      <PageHeading title="Import">
        See how a file is understood, and what would be left out, before you store it.
      </PageHeading>
      {isAllowed ? (
        <Loaded query={options}>{(answer) => <UploadForm {...answer} />}</Loaded>
      ) : (
        <Note>Importing needs a key with the feeder or the operator role.</Note>
      )}
    </>
  );
}
