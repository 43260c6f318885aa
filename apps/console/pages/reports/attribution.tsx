import type { Attribution, AttributionRow, TermRow } from '#operations';
import type { VNode } from 'preact';
import { indexPath } from '../../api/client';
import { useAnswer } from '../../api/hooks';
import { grouped, signOf } from '../../parts/figures';
import { Field, Options } from '../../parts/forms';
import { PageHeading, Terms } from '../../parts/layout';
import { Empty, Loaded, Note } from '../../parts/states';
import { changeColumn, type Column, figureColumn, Table } from '../../parts/table';
import { daysBefore } from '../../parts/times';
import { Badges, Change, ExplainLink } from '../../parts/values';
import { plainly } from '../../parts/wording';
import { navigate } from '../../shell/route';
import { useView } from '../../shell/view';
import { PeriodForm, ReportTabs, usePeriod } from './period';

interface Pointed {
  readonly points: string;
}

/** Gains to the right of the middle, and losses to its left. */
function barColumn(rows: readonly Pointed[]): Column<Pointed> {
  const largest = Math.max(...rows.map(({ points }) => Math.abs(Number(points)))) || 1;
  const show = ({ points }: Pointed): VNode => {
    const [width, isLoss] = [(50 * Math.abs(Number(points))) / largest, signOf(points) < 0];
    const style = { width: `${width}%`, marginLeft: `${isLoss ? 50 - width : 50}%`, borderRadius: 0 };
    return <span class="bar" style={{ ...style, background: isLoss ? 'var(--bad)' : 'var(--good)' }} />;
  };
  return { heading: 'Against the largest', kind: 'picture', show };
}

function termColumns(terms: readonly TermRow[]): Column<TermRow>[] {
  return [
    { heading: 'Term', value: ({ label }) => label, kind: 'prose' },
    changeColumn('Points', ({ points }) => points),
    barColumn(terms),
  ];
}

function constituentColumns(rows: readonly AttributionRow[]): Column<AttributionRow>[] {
  const days = rows.flatMap(({ firstDay, lastDay }) => [firstDay ?? [], lastDay ?? []].flat()).sort();
  const part = (
    heading: string,
    field: 'price' | 'currency' | 'dividends' | 'corrections' | 'exDividend',
  ): Column<AttributionRow> => ({
    ...figureColumn<AttributionRow>(
      heading,
      (row) => row[field],
      (row) => signOf(row[field] ?? '') !== 0 && grouped(row[field] ?? '').replace('-', '−'),
    ),
    kind: rows.some((row) => signOf(row[field] ?? '') !== 0) ? 'figure' : 'csv',
  });
  const stay = ({ firstDay, lastDay }: AttributionRow): string =>
    [firstDay && firstDay !== days[0] && `from ${firstDay}`, lastDay && lastDay !== days.at(-1) && `until ${lastDay}`]
      .filter(Boolean)
      .join(' ');
  return [
    { heading: 'Instrument', value: ({ instrument }) => instrument },
    {
      heading: 'Name',
      value: ({ name }) => name,
      show: (row) => [row.name, ' ', <small class="muted">{stay(row)}</small>],
      kind: 'prose',
    },
    part('Price', 'price'),
    part('Currency', 'currency'),
    part('Dividends', 'dividends'),
    part('Corrections', 'corrections'),
    changeColumn('Points', ({ points }) => points),
    barColumn(rows),
    part('Went ex-dividend', 'exDividend'),
    { heading: 'First day', value: ({ firstDay }) => firstDay, kind: 'csv' },
    { heading: 'Last day', value: ({ lastDay }) => lastDay, kind: 'csv' },
  ];
}

function Split({ attribution }: { attribution: Attribution }): VNode {
  const { index, from, to, fromLevel, toLevel, change, provisional, terms, rows, notes } = attribution;
  const close = (day: string, level: string): VNode => (
    <ExplainLink index={index} time={day}>
      {grouped(level)}
    </ExplainLink>
  );
  const wentEx = rows.some(({ exDividend }) => signOf(exDividend ?? '') !== 0);
  return (
    <>
      <div class="panel">
        <Terms
          tiles
          terms={[
            [`Close of ${from}`, close(from, fromLevel)],
            [`Close of ${to}`, [close(to, toLevel), ' ', provisional && <Badges words={['provisional']} />]],
            ['Change in points', <Change value={change} />],
          ]}
        />
      </div>
      {notes.map((note) => (
        <Note tone="warn">{plainly(note)}</Note>
      ))}
      <Table
        title={`${index} by the terms of its formula`}
        columns={termColumns(terms)}
        rows={terms}
        empty="Nothing moved it."
      />
      {rows.some(({ instrument }) => instrument) && (
        <Table title={`${index} by constituent`} columns={constituentColumns(rows)} rows={rows} empty="" />
      )}
      <p class="muted">
        The points of each table add up to the change exactly. Rounding for publication is what the two closes gained by
        being rounded, and these lines by having 4 decimals.{' '}
        {wentEx && 'A price index does not take in the dividends that went ex, so they are no part of its points.'}
      </p>
    </>
  );
}

export function AttributionPage({ name }: { name: string }): VNode {
  const { status, parameters, link } = useView();
  const [month, chosen] = [usePeriod(), status.indices.find(({ index }) => index === name)];
  // A month's move starts from the last close before it.
  const start = month && [daysBefore(month.from, 1), chosen?.baseDate ?? ''].sort()[1];
  const period = month && { from: parameters.from || (start ?? month.from), to: month.to };
  const answer = useAnswer<Attribution>(name && period ? indexPath(name, 'attribution') : null, { ...period });
  return (
    <>
      <PageHeading title={name ? `Why did ${name} move?` : 'Why did it move?'}>
        The points that each constituent, and each term of the formula, added between two closes.
      </PageHeading>
      <ReportTabs />
      <PeriodForm
        period={period}
        labels={['From the close of', 'To the close of']}
        onChosen={({ index = '', from, to }) => navigate(link(['attribution', index], { from, to }))}
      >
        <Field label="Index">
          <select name="index" key={name} required>
            <Options values={status.indices.map(({ index }) => index)} chosen={name} none="Choose an index" />
          </select>
        </Field>
      </PeriodForm>
      {name && period ? (
        <Loaded query={answer}>{(attribution) => <Split attribution={attribution} />}</Loaded>
      ) : (
        <Empty>{period ? 'Choose an index.' : 'No day has been closed yet.'}</Empty>
      )}
    </>
  );
}
