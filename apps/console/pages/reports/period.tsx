import type { ComponentChildren, VNode } from 'preact';
import { DayInput, Field, type FormValues, onSubmitted } from '../../parts/forms';
import { dayOf } from '../../parts/times';
import { useView } from '../../shell/view';

export interface Period {
  readonly from: string;
  readonly to: string;
}

/** The period in the address. Without one, the month of the day in view, up to that day. */
export function usePeriod(): Period | undefined {
  const { parameters, at, status } = useView();
  const to = parameters.to || (at ? dayOf(at) : status.lastClosed);
  return to ? { from: parameters.from || `${to.slice(0, 7)}-01`, to } : undefined;
}

export function ReportTabs(): VNode {
  const { path, link } = useView();
  const tab = (page: string, label: string): VNode => (
    <a href={link([page])} aria-current={path[0] === page && 'page'}>
      {label}
    </a>
  );
  return (
    <nav class="tabs" aria-label="Reports">
      {tab('report', 'Report of a period')}
      {tab('attribution', 'Why did it move?')}
    </nav>
  );
}

interface PeriodFormProps {
  readonly period: Period | undefined;
  readonly labels: readonly [from: string, to: string];
  onChosen(values: FormValues): void;
  /** Fields that come before the dates. */
  readonly children?: ComponentChildren;
}

export function PeriodForm({ period, labels, onChosen, children }: PeriodFormProps): VNode {
  return (
    <form class="panel padded row" style={{ alignItems: 'end' }} aria-label="Period" onSubmit={onSubmitted(onChosen)}>
      {children}
      <Field label={labels[0]}>
        <DayInput name="from" value={period?.from} />
      </Field>
      <Field label={labels[1]}>
        <DayInput name="to" value={period?.to} />
      </Field>
      <button>Show</button>
    </form>
  );
}
