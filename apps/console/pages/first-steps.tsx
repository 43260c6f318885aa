import type { EventView, Instruments } from '#operations';
import type { ComponentChildren, VNode } from 'preact';
import type { Page } from '../api/client';
import { useAnswer, useList } from '../api/hooks';
import { counted } from '../parts/figures';
import { PageHeading, Panel } from '../parts/layout';
import { Loaded, Note } from '../parts/states';
import { Badges } from '../parts/values';
import { plainly } from '../parts/wording';
import { hrefOf } from '../shell/route';
import { useView } from '../shell/view';
import { EnterLink } from './enter/links';
import { ImportLink } from './import/link';

interface Step {
  readonly title: string;
  readonly text: string;
  readonly isDone: boolean;
  readonly actions: ComponentChildren;
}

function Steps({ shares, compositions }: { shares: number; compositions: number }): VNode {
  const { status, me } = useView();
  const { indices, lacks, missing, lastClosed, nextClose, controls } = status;
  const basket = indices.find(({ kind }) => kind === 'market-cap') ?? indices[0];
  const needsNoShares = indices.length > 0 && !indices.some(({ kind }) => ['market-cap', 'performance'].includes(kind));
  const wanted = [
    ...new Set(
      [...missing.filter(({ stops, day }) => stops && day <= (nextClose ?? '')), ...lacks].map(({ message }) =>
        plainly(message),
      ),
    ),
  ];
  const steps: Step[] = [
    {
      title: 'List the shares',
      text:
        shares > 0
          ? `The ledger knows ${counted(shares, 'share')}.`
          : 'Each needs a name, a currency and a tax country.',
      isDone: shares > 0 || needsNoShares,
      actions: [
        <EnterLink type="InstrumentListed" button="plain">
          List a share
        </EnterLink>,
        <ImportLink kind="instruments">Import a list of shares</ImportLink>,
      ],
    },
    {
      title: 'Define an index',
      text: basket
        ? `Defined: ${indices.map(({ index }) => index).join(', ')}.`
        : 'Give it a base date and a first level, or take one from the rule books.',
      isDone: indices.length > 0,
      actions: [
        <EnterLink type="IndexDefined" given={{ kind: 'market-cap', baseValue: '1000' }} button="plain">
          Define your own
        </EnterLink>,
        me.roles.includes('operator') && (
          <a class="button" href={hrefOf(['enter', 'presets'])}>
            Choose from the rule books
          </a>
        ),
      ],
    },
    {
      title: 'Say which shares it holds',
      text: 'A composition names the constituents and their share counts, from the base date on.',
      isDone: compositions > 0 || needsNoShares || indices.some(({ definition }) => 'baseConstituents' in definition),
      actions: [
        <EnterLink
          type="CompositionSet"
          given={{ index: basket?.index, afterCloseOf: basket?.baseDate }}
          button="plain"
        >
          Enter a composition
        </EnterLink>,
        <ImportLink kind="compositions">Import a composition</ImportLink>,
      ],
    },
    {
      title: 'Give it closing prices',
      text: wanted.join(' ') || 'Every constituent needs a close on the base date.',
      isDone: lastClosed !== null || (indices.length > 0 && wanted.length === 0),
      actions: [
        <EnterLink type="PriceClosed" given={{ date: nextClose }} button="plain">
          Enter a close
        </EnterLink>,
        <ImportLink kind={needsNoShares ? 'levels' : 'closes'}>Import closes</ImportLink>,
      ],
    },
    {
      title: 'Close the first day',
      text: 'Closing publishes the first level. You see it before you confirm.',
      isDone: lastClosed !== null,
      actions: (
        <a class="button" href={hrefOf(['today'])}>
          Go to the close
        </a>
      ),
    },
    {
      title: 'Switch the controls on',
      text: 'They hold back suspect prices and silent feeds. From then on, decisions need a second key.',
      isDone: controls !== null,
      actions: (
        <a class="button" href={hrefOf(['today'])}>
          Go to the controls
        </a>
      ),
    },
  ];
  const next = steps.find(({ isDone }) => !isDone);
  return (
    <ol class="steps">
      {steps.map((step) => (
        <li aria-current={step === next && 'step'}>
          <div>
            <strong>{step.title}</strong> <Badges words={[step.isDone && 'done', step === next && 'next']} />
            <p class="muted">{step.text}</p>
          </div>
          <div class="row">{step.actions}</div>
        </li>
      ))}
    </ol>
  );
}

/** Leads from an empty ledger to its first level. Each step is ticked off from what the ledger holds. */
export function FirstSteps(): VNode {
  const { me } = useView();
  const listed = useList<Instruments>('instruments');
  const compositions = useAnswer<Page<EventView>>('events', { type: 'CompositionSet', limit: 1 });
  return (
    <Panel title="Your first index">
      {!me.roles.includes('operator') && (
        <Note>
          These steps need a key with the operator role, which an administrator makes.
          {me.readOnly && ' This ledger has no keys yet, so it can only be read.'}
        </Note>
      )}
      <Loaded query={listed}>
        {({ rows }) => (
          <Loaded query={compositions}>
            {(found) => <Steps shares={rows.length} compositions={found.rows.length} />}
          </Loaded>
        )}
      </Loaded>
    </Panel>
  );
}

export function Start(): VNode {
  return (
    <>
      <PageHeading title="First steps" />
      <FirstSteps />
    </>
  );
}
