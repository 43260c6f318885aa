import type { Status } from '#operations';
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Attention, Me } from '../api/answers';
import type { Parameters } from '../api/client';
import { hrefOf, type Route } from './route';

/** Where the user stands in both times, and the links that keep them there. */
export interface Place extends Route {
  /** Business time: a date, or a Paris time. */
  readonly at: string | undefined;
  readonly knownAt: string | undefined;
  readonly published: boolean;
  /** Another page, at the same times unless `parameters` says otherwise. */
  link(path: Route['path'], parameters?: Parameters): string;
  /** This page, with some parameters changed. */
  amended(parameters: Parameters): string;
}

export interface View extends Place {
  readonly me: Me;
  /** The ledger at the position that the whole page is read from. */
  readonly status: Status;
  /** What the server says of the present, whatever position the page is read from. */
  readonly attention: Attention | undefined;
  /** Moves a view of the present on to the head. */
  refresh(): void;
}

export function placeOf(route: Route): Place {
  const { at, knownAt } = route.parameters;
  const published = route.parameters.published === 'true';
  return {
    ...route,
    at: at || undefined,
    knownAt: knownAt || undefined,
    published,
    link: (path, parameters) => hrefOf(path, { at, knownAt, published, ...parameters }),
    amended: (parameters) => hrefOf(route.path, { ...route.parameters, ...parameters }),
  };
}

export const ViewContext = createContext<View | undefined>(undefined);

export function useView(): View {
  const view = useContext(ViewContext);
  if (view === undefined) throw new Error('A page was drawn outside a view.');
  return view;
}
