import type { ComponentChildren, VNode } from 'preact';

interface Titled {
  readonly title: ComponentChildren;
  readonly tools?: ComponentChildren;
  readonly children?: ComponentChildren;
}

/** The children are the line beneath the title. */
export function PageHeading({ title, tools, children }: Titled): VNode {
  return (
    <div class="page-heading">
      <div>
        <h1>{title}</h1>
        {children && <p class="muted">{children}</p>}
      </div>
      <div class="row tools">{tools}</div>
    </div>
  );
}

export function Panel({ title, tools, children }: Titled): VNode {
  return (
    <section class="panel" aria-label={typeof title === 'string' ? title : undefined}>
      <header>
        <h2>{title}</h2>
        <div class="row tools">{tools}</div>
      </header>
      {children}
    </section>
  );
}

export type Term = readonly [name: string, value: ComponentChildren];

/** Names and values, as a list or as a row of tiles. Those without a value are left out. */
export function Terms({ terms, tiles }: { terms: readonly Term[]; tiles?: boolean }): VNode {
  return (
    <dl class={tiles ? 'tiles' : 'terms'}>
      {terms
        .filter(([, value]) => value || value === 0)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}
