import type { ComponentChildren, VNode } from 'preact';
import type { Parameters } from '../../api/client';
import { hrefOf, type Route } from '../../shell/route';
import { useView } from '../../shell/view';

/** Keeps a fact's fields, such as `at`, apart from the parameters that every page has. */
const PREFIX = 'fact.';

export function givenIn(parameters: Route['parameters']): Route['parameters'] {
  const given = Object.entries(parameters).filter(([name]) => name.startsWith(PREFIX));
  return Object.fromEntries(given.map(([name, value]) => [name.slice(PREFIX.length), value]));
}

interface EnterLinkProps {
  readonly type: string;
  /** Fields to fill in beforehand. */
  readonly given?: Parameters;
  readonly button?: 'plain' | 'primary';
  readonly children: ComponentChildren;
}

/** Opens the form for a fact. It is shown to operators only, since no other key could store one. */
export function EnterLink({ type, given = {}, button, children }: EnterLinkProps): VNode | null {
  if (!useView().me.roles.includes('operator')) return null;
  const parameters = Object.fromEntries(Object.entries(given).map(([name, value]) => [PREFIX + name, value]));
  return (
    <a
      class={button && (button === 'primary' ? 'button primary' : 'button')}
      href={hrefOf(['enter', type], parameters)}
    >
      {children}
    </a>
  );
}
