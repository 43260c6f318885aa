import type { Problem } from '#operations';
import type { ComponentChildren, VNode } from 'preact';
import { ApiError } from '../api/client';
import type { Query } from '../api/hooks';
import { fieldName } from './names';
import { FORM_SOURCES, plainly } from './wording';

export type Tone = 'good' | 'warn' | 'bad' | 'plain';

export function Note({ tone = 'plain', children }: { tone?: Tone; children: ComponentChildren }): VNode {
  return (
    <div class={`note ${tone}`} role={tone === 'bad' ? 'alert' : undefined}>
      {children}
    </div>
  );
}

/** The server's warnings, as one note. */
export function Warnings({ texts }: { texts: readonly string[] }): VNode | null {
  const [first, second] = texts;
  if (first === undefined) return null;
  return (
    <Note tone="warn">
      {second === undefined ? (
        plainly(first)
      ) : (
        <ul>
          {texts.map((text) => (
            <li>{plainly(text)}</li>
          ))}
        </ul>
      )}
    </Note>
  );
}

export function Empty({ children }: { children: ComponentChildren }): VNode {
  return <p class="empty">{children}</p>;
}

export function Problems({ problems }: { problems: readonly Problem[] }): VNode {
  return (
    <ul>
      {problems.map(({ file, line, field, message, remedy }) => {
        const inFile = FORM_SOURCES.includes(file ?? '') ? [] : [file, line && `line ${line}`];
        const place = [...inFile, field && fieldName(field)].filter(Boolean).join(', ');
        return (
          <li>
            {place && <strong>{place}: </strong>}
            {plainly(`${message} ${remedy}`)}
          </li>
        );
      })}
    </ul>
  );
}

export function Failure({ error, onRetry }: { error: Error | undefined; onRetry?: () => void }): VNode | null {
  if (error === undefined) return null;
  const { status, problems } = error instanceof ApiError ? error : { status: 0, problems: [] };
  const mayPass = status === 0 || status === 429 || status >= 500;
  return (
    <Note tone="bad">
      {plainly(error.message)} {onRetry && mayPass && <button onClick={onRetry}>Try again</button>}
      {problems.length > 0 && <Problems problems={problems} />}
    </Note>
  );
}

interface LoadedProps<Data> {
  readonly query: Query<Data>;
  children(data: Data): ComponentChildren;
}

export function Loaded<Data>({ query: { data, error, retry }, children }: LoadedProps<Data>): VNode {
  if (error) return <Failure error={error} onRetry={retry} />;
  if (data !== undefined) return <>{children(data)}</>;
  return (
    <p class="empty loading" aria-busy="true">
      Loading…
    </p>
  );
}
