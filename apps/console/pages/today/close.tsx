import type { Closed } from '#operations';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { post } from '../../api/client';
import { usePreviewed } from '../../api/previewed';
import { Confirmed } from '../../parts/confirm';
import { counted, difference, isSumOfPoints, percentChange } from '../../parts/figures';
import { Field, onSubmitted } from '../../parts/forms';
import { Panel } from '../../parts/layout';
import { Failure, Note, Warnings } from '../../parts/states';
import { changeColumn, type Column, figureColumn, Table } from '../../parts/table';
import { DAY_PATTERN } from '../../parts/times';
import { Badges } from '../../parts/values';
import { useView } from '../../shell/view';
import { INDEX_COLUMN } from '../corrections/effects';
import { type LastCloses, useLastCloses } from './last-closes';

type Level = Closed['levels'][number];

interface Seen {
  readonly request: object;
  readonly closed: Closed;
}

const dryRun = (request: object): Promise<Closed> => post('close', request, { parameters: { dryRun: true } });

const daysOf = ({ days, from, through }: Closed): string =>
  days > 1 ? `${counted(days, 'day')}, ${from} to ${through}` : String(through);

/** What the operator agrees to by confirming. */
const substanceOf = ({ days, through, levels, deferred, caughtUp, backCalculated }: Closed): string =>
  JSON.stringify([days, through, levels, deferred, caughtUp, backCalculated]);

const recordsAnything = ({ days, backCalculated, caughtUp }: Closed): boolean =>
  days + backCalculated.length + caughtUp.length > 0;

function Outcome({ closed, last }: { closed: Closed; last?: LastCloses }): VNode {
  const { indices } = useView().status;
  const { levels, warnings, deferred, caughtUp, backCalculated, dryRun } = closed;
  const before = ({ index }: Level): string | undefined => last?.levels.get(index);
  const isSum = ({ index }: Level): boolean => indices.some((each) => each.index === index && isSumOfPoints(each.kind));
  const changes: Column<Level>[] = [
    figureColumn(`Close of ${last?.day}`, before),
    changeColumn('Change', (row) => difference(before(row), row.level)),
    changeColumn('Change %', (row) => (isSum(row) ? null : percentChange(before(row), row.level)), '%'),
  ];
  const columns: Column<Level>[] = [
    INDEX_COLUMN,
    figureColumn('Closing level', ({ level }) => level),
    ...(last && closed.days > 0 ? changes : []),
    {
      heading: 'Flags',
      kind: 'prose',
      value: ({ flags }) => flags?.join(' '),
      show: ({ flags = [] }) => <Badges words={flags} />,
    },
  ];
  const title = dryRun ? 'Preview of the close' : 'Levels closed';
  return (
    <Table title={title} columns={columns} rows={levels} empty="No level is recorded.">
      {deferred.length > 0 && (
        <Note tone="warn">Deferred, to catch up later: {deferred.map(({ index }) => index).join(', ')}.</Note>
      )}
      {caughtUp.length > 0 && <Note>Catching up: {caughtUp.join(', ')}.</Note>}
      {backCalculated.length > 0 && <Note>Calculated back to the base date: {backCalculated.join(', ')}.</Note>}
      <Warnings texts={warnings} />
    </Table>
  );
}

export function Close(): VNode {
  const { status, me, refresh } = useView();
  const { nextClose, lastClosed, indices, lacks, unofficial, warnings } = status;
  const [typed, setTyped] = useState<string>();
  const [defer, setDefer] = useState<readonly string[]>([]);
  const [reason, setReason] = useState('');
  const [allowNoPrices, setAllowNoPrices] = useState(false);
  const [done, setDone] = useState<Closed>();
  const through = typed ?? nextClose ?? '';
  const body = { through, allowNoPrices, ...(defer.length > 0 && { defer, reason: reason.trim() }) };
  const { busy, error, answer, preview, act } = usePreviewed<Seen>([body, lastClosed]);
  const last = useLastCloses(answer);
  const close = async ({ request, closed }: Seen, idempotencyKey: string): Promise<void> => {
    // A live feed moves the position all the time, so it is the figures that must still be those previewed.
    if (substanceOf(await dryRun(request)) !== substanceOf(closed))
      throw new Error('The figures have changed since your preview, so nothing was closed. Preview the close again.');
    setDone(await post<Closed>('close', request, { idempotencyKey }));
    setTyped(undefined);
    setDefer([]);
    setAllowNoPrices(false);
    refresh();
  };
  const held = indices.filter(({ deferred }) => deferred);
  const deferrals = held.map(({ index, deferred }) => (
    <Note tone="warn">
      {index} is deferred from {deferred?.from}: {deferred?.reason}
    </Note>
  ));
  if (!me.roles.includes('operator'))
    return (
      <Panel title="The close">
        {deferrals}
        <p class="padded muted">The next close is of {nextClose}. Closing needs a key with the operator role.</p>
      </Panel>
    );
  const pending = done ? undefined : answer?.closed;
  const start = (request: object): void => {
    setDone(undefined);
    preview(async () => ({ request, closed: await dryRun(request) }));
  };
  return (
    <>
      <Panel title="The close">
        {deferrals}
        {!pending && <Warnings texts={warnings} />}
        <form class="padded stack" onSubmit={onSubmitted(() => start(body))}>
          <div class="filters">
            <Field label="Close through">
              <input
                class="day"
                required
                pattern={DAY_PATTERN}
                placeholder="YYYY-MM-DD"
                title="A date such as 2024-03-22"
                value={through}
                onInput={({ currentTarget }) => setTyped(currentTarget.value)}
              />
            </Field>
            <div class="row">
              <button class={pending ? undefined : 'primary'} disabled={busy}>
                Preview the close
              </button>
              {held.length > 0 && lastClosed && (
                <button disabled={busy} type="button" onClick={() => start({ through: lastClosed })}>
                  Preview the catch-up
                </button>
              )}
              {(allowNoPrices || lacks.some(({ kind }) => kind === 'no-prices') || typed) && (
                <label>
                  <input type="checkbox" checked={allowNoPrices} onInput={() => setAllowNoPrices(!allowNoPrices)} />
                  Close without prices
                </label>
              )}
              {busy && <span class="muted">Calculating…</span>}
            </div>
          </div>
          <details>
            <summary>Defer an index that lacks an input, and close the others</summary>
            <fieldset class="row">
              <legend>Defer these, with the indices that are calculated from them</legend>
              {indices.map(({ index }) => (
                <label>
                  <input
                    type="checkbox"
                    checked={defer.includes(index)}
                    onInput={() =>
                      setDefer(defer.includes(index) ? defer.filter((each) => each !== index) : [...defer, index])
                    }
                  />
                  {index}
                </label>
              ))}
            </fieldset>
          </details>
          {defer.length > 0 && (
            <Field label="Reason for deferring" hint={`It is recorded for good. Deferred: ${defer.join(', ')}.`}>
              <input
                required
                autocomplete="off"
                value={reason}
                onInput={({ currentTarget }) => setReason(currentTarget.value)}
              />
            </Field>
          )}
          <Failure error={error} />
          {pending && !recordsAnything(pending) && (
            <>
              <Note tone="warn">There is nothing to record yet.</Note>
              <Warnings texts={pending.warnings} />
            </>
          )}
          {done && (
            <Note tone="good">
              <span role="status">{done.days > 0 ? `Closed ${daysOf(done)}.` : `Brought up to ${done.through}.`}</span>
            </Note>
          )}
        </form>
      </Panel>
      {done && <Outcome closed={done} />}
      {pending && recordsAnything(pending) && (
        <>
          <Outcome closed={pending} last={last} />
          <div class="row">
            <Confirmed
              label={pending.days > 0 ? `Close ${daysOf(pending)}` : 'Record these levels'}
              question={pending.days > 0 ? `Close ${daysOf(pending)}?` : 'Record these levels?'}
              answer="Yes, close"
              disabled={busy}
              onConfirm={() => act(close)}
            >
              The levels in the preview become official. This cannot be undone: only a correction can change them.
              {pending.carried.length > 0 && ` They rest on ${counted(pending.carried.length, 'carried input')}.`}
              {pending.days > 0 &&
                unofficial.length > 0 &&
                ` The ledger still lacks ${counted(unofficial.length, 'official close')}.`}
            </Confirmed>
          </div>
        </>
      )}
    </>
  );
}
