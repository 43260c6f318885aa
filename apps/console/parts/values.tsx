import type { ComponentChildren, VNode } from 'preact';
import { useView } from '../shell/view';
import { grouped, signOf } from './figures';
import type { Tone } from './states';
import { wallClock } from './times';

export const NOTHING = '–';

const TONES: Readonly<Record<string, Tone>> = {
  live: 'good',
  opening: 'good',
  approved: 'good',
  applied: 'good',
  passed: 'good',
  done: 'good',
  provisional: 'warn',
  indicative: 'warn',
  restated: 'warn',
  corrected: 'warn',
  disregarded: 'warn',
  open: 'warn',
  deferred: 'warn',
  awaited: 'warn',
  'would-be-carried': 'warn',
  'pro-forma': 'warn',
  'stale-price': 'warn',
  'no-dividend-source': 'warn',
  'carried-price': 'warn',
  'carried-level': 'warn',
  'carried-rate': 'warn',
  'carried-exchange-rate': 'warn',
  'suspect-price': 'bad',
  'stops-the-close': 'bad',
  quiet: 'bad',
  'not-being-published': 'bad',
  suspended: 'bad',
  rejected: 'bad',
  failed: 'bad',
};

export function Badges({ words }: { words: readonly (string | false | null | undefined)[] }): VNode {
  return (
    <span class="badges">
      {[...new Set(words)].map(
        (word) =>
          word && <span class={`badge ${TONES[word] ?? 'plain'}`}>{word.replace(/(?<!spin|back|pre)-/g, ' ')}</span>,
      )}
    </span>
  );
}

export function Change({ value, unit = '' }: { value: string | null; unit?: string }): VNode {
  if (value === null) return <span class="muted">{NOTHING}</span>;
  const sign = signOf(value);
  return (
    <span class={sign > 0 ? 'up' : sign < 0 ? 'down' : undefined}>
      {sign > 0 ? '+' : sign < 0 ? '−' : ''}
      {grouped(value.replace('-', ''))}
      {unit}
    </span>
  );
}

export function Hash({ value }: { value: string }): VNode {
  return <code title={value}>{value.slice(0, 12)}</code>;
}

/** A link to an event is about its recording, so it leaves "as first published" behind, which would hide restatements. */
export function EventLink({ position, id }: { position?: number | null; id?: string }): VNode {
  const { link } = useView();
  if (!position && !id) return <span class="muted">{NOTHING}</span>;
  return (
    <a href={link(['event'], { ...(position ? { position } : { id }), published: null })}>{id ?? `#${position}`}</a>
  );
}

export function IndexLink({ index }: { index: string }): VNode {
  return (
    <a class="name" href={useView().link(['indices', index])}>
      {index}
    </a>
  );
}

export function CorrectionLink({ id }: { id: string }): VNode {
  return (
    <a class="unbroken" href={useView().link(['corrections', id])}>
      {id}
    </a>
  );
}

interface ExplainLinkProps {
  readonly index: string;
  readonly time: string;
  /** By default, as in the present view. */
  readonly published?: boolean;
  readonly children: ComponentChildren;
}

export function ExplainLink({ index, time, published, children }: ExplainLinkProps): VNode {
  const view = useView();
  const href = view.link(['explain', index], { at: wallClock(time), published: published ?? view.published });
  return (
    <a href={href} title="Explain this figure">
      {children}
    </a>
  );
}

export function Bar({ share }: { share: number }): VNode {
  return <span class="bar" style={{ width: `${share * 100}%` }} />;
}
