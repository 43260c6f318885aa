import type { CorrectionRow, Decision, LevelRow } from '#operations';
import type { VNode } from 'preact';
import type { ChartMark } from '../../charts/mark-lanes';
import { counted, difference, grouped } from '../../parts/figures';
import { Terms } from '../../parts/layout';
import { businessTime, dayOf, isDay, recordedTime } from '../../parts/times';
import { Badges, Change, CorrectionLink, EventLink, ExplainLink } from '../../parts/values';
import { useView } from '../../shell/view';
import { DivisorReason, stepId } from './divisor';
import type { IndexRecords } from './records';

function DecisionExplanation({ decision }: { decision: Decision }): VNode {
  const { amended } = useView();
  const { index, day, event, restatedBy } = decision;
  return (
    <Terms
      terms={[
        ['Expiry', 'expiry' in decision && decision.expiry],
        [
          'Ranking',
          'month' in decision && <a href={amended({ tab: 'reviews', month: decision.month })}>Open the review</a>,
        ],
        [
          'Level',
          <ExplainLink index={index} time={day}>
            Explain the close of {day}
          </ExplainLink>,
        ],
        ['Determination', event ? <EventLink position={event} /> : 'Provisional'],
        ['Restated by', restatedBy && <CorrectionLink id={restatedBy} />],
      ]}
    />
  );
}

function decisionMark(decision: Decision): ChartMark | [] {
  const common = { day: decision.day, explanation: () => <DecisionExplanation decision={decision} /> };
  if (decision.type === 'FuturesRolled') {
    const label = `Rolled from the ${decision.from} contract to the ${decision.to} contract`;
    return { ...common, id: `rollover:${decision.to}`, lane: 'Rollovers', label };
  }
  if (decision.type !== 'ReviewApplied') return [];
  const label = `The ${decision.month} review set the shares of ${counted(decision.constituents.length, 'constituent')}`;
  return { ...common, id: `review:${decision.month}`, lane: 'Reviews', label };
}

/** A correction with the first day on which it bears on the index. */
export type PlacedCorrection = CorrectionRow & { readonly day: string };

function correctionMark({ id, day, reason, treatment, actor, recordedAt }: PlacedCorrection): ChartMark {
  const explanation = (): VNode => (
    <Terms
      terms={[
        [
          'Treatment',
          treatment === 'restate'
            ? 'Closed days were restated'
            : 'Forward: closed days stand. It is marked on every index, on the first day on which it could count.',
        ],
        ['Recorded', `by ${actor} at ${recordedTime(recordedAt)}`],
        ['Notice', <CorrectionLink id={id} />],
      ]}
    />
  );
  return { id, lane: 'Corrections', day, label: reason, explanation };
}

export function marksOf({ divisor, decisions }: IndexRecords, corrections: readonly PlacedCorrection[]): ChartMark[] {
  const steps = (divisor.data?.rows ?? []).map((step): ChartMark => ({
    id: `divisor:${stepId(step)}`,
    lane: 'Divisor',
    day: step.effective,
    label: step.sentence,
    explanation: () => <DivisorReason step={step} />,
  }));
  return [...steps, ...(decisions.data?.rows ?? []).flatMap(decisionMark), ...corrections.map(correctionMark)];
}

/** What a click on the chart opens. */
export function PointExplanation({ row }: { row: LevelRow }): VNode {
  const { amended } = useView();
  const { index, time, level, publishedLevel, status, flags } = row;
  const explained = (figure: string | null | undefined, published?: boolean): VNode | undefined =>
    figure ? (
      <ExplainLink index={index} time={time} published={published}>
        {grouped(figure)}
      </ExplainLink>
    ) : undefined;
  const intraday = amended({ day: dayOf(time), from: null, to: null, mark: null });
  return (
    <Terms
      terms={[
        ['Level', [explained(level), ' ', <Badges words={[status, ...flags]} />]],
        ['First published', explained(publishedLevel, true)],
        ['Difference', publishedLevel && <Change value={difference(publishedLevel, level)} />],
        ['That day', isDay(time) && <a href={intraday}>15 s levels of {businessTime(time)}</a>],
      ]}
    />
  );
}
