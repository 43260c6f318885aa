import type { DivisorStep } from '#operations';
import type { VNode } from 'preact';
import { Evidence } from '../../parts/facts';
import { grouped, rounded } from '../../parts/figures';
import { DayInput, onSubmitted, Options } from '../../parts/forms';
import { Terms } from '../../parts/layout';
import { Loaded } from '../../parts/states';
import { type Column, figureColumn, Table } from '../../parts/table';
import { dayOf } from '../../parts/times';
import { Badges, CorrectionLink, EventLink, ExplainLink, NOTHING } from '../../parts/values';
import { navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import type { IndexRecords } from './records';

/** Names a step in a URL. Unlike its position, this survives a restatement. */
export function stepId({ effective, cause, instrument, causes }: DivisorStep): string {
  // One share can pay two special dividends on one day.
  const dividend = cause === 'special-dividend' && causes[0]?.position;
  return [effective, cause, instrument, dividend].filter(Boolean).join(':');
}

export function DivisorReason({ step }: { step: DivisorStep }): VNode {
  const { index, day, before, after, valueBefore, valueAfter, level, clause, causes, event, restatedBy } = step;
  const moved = (...figures: (string | undefined)[]): string =>
    figures.flatMap((each) => (each ? grouped(each) : [])).join(' → ');
  return (
    <Terms
      terms={[
        ['Rule', clause],
        ['Market value', moved(valueBefore && rounded(valueBefore, 2), rounded(valueAfter, 2))],
        ['Divisor', moved(before, after)],
        ['Level', `${grouped(level)}${before ? ', the same before and after' : ''}`],
        ['Caused by', causes.length > 0 && causes.map((cause) => <Evidence event={cause} />)],
        [
          'Determination',
          [
            event ? <EventLink position={event} /> : 'Provisional',
            ' · ',
            <ExplainLink index={index} time={day}>
              Explain the close of {day}
            </ExplainLink>,
          ],
        ],
        ['Restated by', restatedBy && <CorrectionLink id={restatedBy} />],
      ]}
    />
  );
}

function Filters({ steps }: { steps: readonly DivisorStep[] }): VNode {
  const { parameters, amended } = useView();
  const choice = (field: 'cause' | 'instrument', label: string, none: string): VNode => (
    <select name={field} aria-label={label} onChange={({ currentTarget }) => currentTarget.form?.requestSubmit()}>
      <Options
        values={[...new Set(steps.flatMap((step) => step[field] ?? []))].sort()}
        chosen={parameters[field]}
        none={none}
      />
    </select>
  );
  return (
    <form class="row" onSubmit={onSubmitted((values) => navigate(amended(values)))}>
      {choice('cause', 'Cause', 'Every cause')}
      {choice('instrument', 'Instrument', 'Every instrument')}
      <label>
        From <DayInput name="from" value={parameters.from && dayOf(parameters.from)} />
      </label>
      <label>
        To <DayInput name="to" value={parameters.to && dayOf(parameters.to)} />
      </label>
      <button>Filter</button>
    </form>
  );
}

function divisorColumn(heading: string, field: 'before' | 'after'): Column<DivisorStep> {
  return figureColumn(
    heading,
    (step) => step[field],
    ({ [field]: divisor }) => (divisor ? <span title={divisor}>{grouped(rounded(divisor, 6))}</span> : NOTHING),
  );
}

export function DivisorLog({ index, divisor }: IndexRecords): VNode {
  const { parameters, amended } = useView();
  const { cause, instrument, from = '', to } = parameters;
  const isOpen = (step: DivisorStep): boolean => stepId(step) === parameters.step;
  const isWanted = (step: DivisorStep): boolean =>
    (!cause || step.cause === cause) &&
    (!instrument || step.instrument === instrument) &&
    step.effective >= dayOf(from) &&
    (!to || step.effective <= to);
  const columns: Column<DivisorStep>[] = [
    { heading: 'Effective', value: ({ effective }) => effective },
    { heading: 'Cause', value: (step) => step.cause, show: (step) => <Badges words={[step.cause]} /> },
    { heading: 'Instrument', value: (step) => step.instrument, kind: 'csv' },
    {
      heading: 'What happened',
      kind: 'prose',
      value: ({ sentence }) => sentence,
      show: (step) => [
        <a class="opens" href={amended({ step: !isOpen(step) && stepId(step) })} aria-expanded={isOpen(step)}>
          {step.sentence}
        </a>,
        ' ',
        <Badges words={[step.restatedBy && 'restated', step.event === null && 'provisional']} />,
      ],
    },
    divisorColumn('Divisor before', 'before'),
    divisorColumn('Divisor after', 'after'),
    { heading: 'Rule', value: ({ clause }) => clause, kind: 'csv' },
    { heading: 'Caused by', value: ({ causes }) => causes.map(({ id }) => id).join(' '), kind: 'csv' },
    { heading: 'Event', value: ({ event }) => event, kind: 'csv' },
    { heading: 'Restated by', value: ({ restatedBy }) => restatedBy, kind: 'csv' },
  ];
  return (
    <Loaded query={divisor}>
      {({ rows }) => (
        <Table
          title={`${index.index} divisor log`}
          columns={columns}
          rows={rows.filter(isWanted).reverse()}
          tools={<Filters steps={rows} />}
          detail={(step) => isOpen(step) && <DivisorReason step={step} />}
          empty={rows.length > 0 ? 'No change of the divisor fits these filters.' : 'The divisor has not been set yet.'}
        />
      )}
    </Loaded>
  );
}
