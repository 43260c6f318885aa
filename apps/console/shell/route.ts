import { useEffect, useState } from 'preact/hooks';
import { type Parameters, withQuery } from '../api/client';

export interface Route {
  /** Such as `['indices', 'CAPW']`. */
  readonly path: readonly string[];
  readonly parameters: Readonly<Record<string, string | undefined>>;
}

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

export function hrefOf(path: Route['path'], parameters?: Parameters): string {
  return withQuery(`#/${path.map(encodeURIComponent).join('/')}`, parameters);
}

function currentRoute(): Route {
  const [path = '', ...query] = location.hash.slice(1).split('?');
  const { knownAt, ...parameters } = Object.fromEntries(new URLSearchParams(query.join('?')));
  const isFollowing = (history.state as { following?: boolean } | null)?.following;
  return {
    path: path.split('/').filter(Boolean).map(decoded),
    parameters: isFollowing ? parameters : { ...parameters, knownAt },
  };
}

/**
 * Writes the position shown into the address of a view that follows the head. This tab goes on following, since its
 * history entry says so; whoever opens the address gets that position for ever.
 */
export function showPosition(position: number): void {
  const { path, parameters } = currentRoute();
  if (parameters.knownAt) return;
  history.replaceState({ following: true }, '', hrefOf(path, { ...parameters, knownAt: position }));
}

export function navigate(href: string): void {
  history.pushState(null, '', href);
  dispatchEvent(new PopStateEvent('popstate'));
}

export function useRoute(): Route {
  const [route, setRoute] = useState(currentRoute);
  useEffect(() => {
    const update = (): void => setRoute(currentRoute());
    update();
    addEventListener('popstate', update);
    return () => removeEventListener('popstate', update);
  }, []);
  return route;
}
