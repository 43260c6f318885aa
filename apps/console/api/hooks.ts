import { useEffect, useState } from 'preact/hooks';
import { useView } from '../shell/view';
import { get, getWhole, type Parameters, withQuery } from './client';

export interface Query<Data> {
  readonly data?: Data;
  readonly error?: Error;
  retry(): void;
}

/**
 * Loads what `subject` names, or nothing while it is null. A new `version` loads it again behind what is shown. A new
 * subject clears that at once, so that no figure ever stands under another's heading.
 */
export function useQuery<Data>(
  subject: string | null,
  load: (signal: AbortSignal) => Promise<Data>,
  version?: string | number,
): Query<Data> {
  const [outcome, setOutcome] = useState<{ subject: string; data?: Data; error?: Error }>();
  const [attempt, setAttempt] = useState(0);
  useEffect(() => {
    if (subject === null) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    load(signal).then(
      (data) => signal.aborted || setOutcome({ subject, data }),
      (error: Error) => signal.aborted || setOutcome({ subject, error }),
    );
    return () => controller.abort();
  }, [subject, version, attempt]);
  const retry = (): void => {
    setOutcome(undefined);
    setAttempt((count) => count + 1);
  };
  return { ...(outcome?.subject === subject && outcome), retry };
}

/** Every question of a page is asked at the page's position, so that its figures belong together. */
function useAsked<Data>(fetcher: typeof get<Data>, path: string | null, parameters: Parameters = {}): Query<Data> {
  const { status, published } = useView();
  const asked = { published, ...parameters };
  return useQuery(
    path && withQuery(path, asked),
    (signal) => fetcher(path ?? '', { knownAt: status.position, ...asked }, signal),
    status.position,
  );
}

export function useAnswer<Data>(path: string | null, parameters?: Parameters): Query<Data> {
  return useAsked(get<Data>, path, parameters);
}

export function useList<List extends { readonly rows: readonly unknown[] }>(
  path: string | null,
  parameters?: Parameters,
): Query<List> {
  return useAsked((list, asked = {}, signal) => getWhole<List>(list, asked, signal), path, parameters);
}

export interface Action {
  readonly busy: boolean;
  readonly error?: Error;
  run(work: () => Promise<unknown>): void;
}

/** Something that the user sets off, such as a write or a download. */
export function useAction(): Action {
  const [state, setState] = useState<{ busy: boolean; error?: Error }>({ busy: false });
  const run = (work: () => Promise<unknown>): void => {
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (error: Error) => setState({ busy: false, error }),
    );
  };
  return { ...state, run };
}
