import type { Status } from '#operations';
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Attention, Me } from '../api/answers';
import { get } from '../api/client';
import { useQuery } from '../api/hooks';
import { useLive } from '../api/live';
import { grouped } from '../parts/figures';
import { typeName } from '../parts/names';
import { Loaded } from '../parts/states';
import { recordedTime } from '../parts/times';
import { Banners } from './banners';
import { actsOnHead, pageOf, SECTIONS, updatesLive } from './pages';
import { hrefOf, showPosition, useRoute } from './route';
import { chooseTheme, useTheme } from './theme';
import { PastBanner, TimeControls } from './time-travel';
import { type Place, placeOf, ViewContext } from './view';

const PRESENT = { knownAt: undefined, published: false };

interface Signed {
  readonly me: Me;
  onSignOut(): void;
}

function Masthead({ place, me, onSignOut }: Signed & { place: Place }): VNode {
  const otherTheme = useTheme() === 'dark' ? 'light' : 'dark';
  return (
    <header class="masthead">
      <a class="brand" href="#/">
        index-ledger
      </a>
      <nav aria-label="Sections">
        {SECTIONS.map(({ label, pages }) => (
          <a href={place.link(pages.slice(0, 1))} aria-current={pages.includes(place.path[0] ?? '') && 'page'}>
            {label}
          </a>
        ))}
      </nav>
      <span class="user" title={`Roles: ${me.roles.join(', ')}`}>
        {me.name ?? 'Read-only'}
      </span>
      {me.name !== null && <button onClick={onSignOut}>Sign out</button>}
      <button onClick={() => chooseTheme(otherTheme)}>{otherTheme === 'dark' ? 'Dark' : 'Light'} theme</button>
    </header>
  );
}

/** Proposals and prices send nothing down the stream, so the server is also asked at this interval. */
const ATTENTION_MS = 5_000;

/** A banner stays up while the server cannot be reached. */
function useAttention(version: string): Attention | undefined {
  const [polls, setPolls] = useState(0);
  const last = useRef<Attention>(undefined);
  const { data, error } = useQuery(
    'attention',
    (signal) => get<Attention>('attention', {}, signal),
    `${version} ${polls}`,
  );
  useEffect(() => {
    const timer = setTimeout(() => document.hidden || setPolls(polls + 1), ATTENTION_MS);
    return () => clearTimeout(timer);
  }, [data, error]);
  return (last.current = data ?? last.current);
}

/** Settles the position that a page is read from, and surrounds the page with the controls that move it. */
export function Frame({ me, onSignOut }: Signed): VNode {
  const route = useRoute();
  const place = placeOf(route);
  const page = hrefOf(route.path);
  const { knownAt, published } = actsOnHead(route) ? PRESENT : place;
  const { connected, pulse } = useLive();
  const [refreshes, setRefreshes] = useState(0);
  const refresh = (): void => setRefreshes((count) => count + 1);
  // Following the head does not ask for the head again: under a busy feed that would never end.
  const [follows, setFollows] = useState(0);
  const isLive = !knownAt && updatesLive(route);
  const status = useQuery(
    // A link from one event to another may lead past the position shown, so each event is a page of its own.
    hrefOf(route.path, { knownAt, published, event: route.parameters.position }),
    (signal) => get<Status>('status', { knownAt, published }, signal),
    refreshes + follows,
  );
  const position = status.data?.position;
  const attention = useAttention(`${pulse} ${refreshes} ${page}`);
  const head = attention?.position ?? 0;
  const isBehind = position !== undefined && head > position;
  useEffect(() => {
    if (isLive && (isBehind || status.error)) setFollows(follows + 1);
  }, [isLive, head, pulse]);
  useLayoutEffect(() => {
    if (position !== undefined && !actsOnHead(route)) showPosition(position);
  }, [route, position]);

  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    const section = SECTIONS.find(({ pages }) => pages.includes(route.path[0] ?? ''));
    const subject = route.path[0] === 'enter' && route.path[1] ? typeName(route.path[1]) : route.path[1];
    document.title = [subject ?? section?.label, 'index-ledger'].filter(Boolean).join(' · ');
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [page]);

  return (
    <>
      <Masthead place={place} me={me} onSignOut={onSignOut} />
      {attention && <Banners attention={attention} page={route.path[0]} />}
      <section class="times" aria-label="Position in view">
        <div class="time-bar">
          <TimeControls place={place} />
          <span class="standing">
            {isBehind && !knownAt && !isLive && !actsOnHead(route) && (
              <button onClick={refresh}>Show newer events</button>
            )}
            {!connected && <span class="badge bad">Disconnected</span>}
            {connected && isLive && !place.at && <span class="badge good">Updating live</span>}
            {position !== undefined && <span>Position {grouped(position)}</span>}
          </span>
        </div>
        <PastBanner place={place} status={status.data} head={head} actsOnHead={actsOnHead(route)} />
      </section>
      <main ref={main} tabIndex={-1}>
        <Loaded query={status}>
          {(known) => (
            <ViewContext.Provider
              key={page}
              value={{ ...place, ...(actsOnHead(route) && PRESENT), me, status: known, attention, refresh }}
            >
              {pageOf(route)}
              <footer>
                Read at position {grouped(known.position)}
                {known.recordedAt && `, recorded ${recordedTime(known.recordedAt)}`}. Times are Paris time. Hash{' '}
                <code>{known.hash}</code>
              </footer>
            </ViewContext.Provider>
          )}
        </Loaded>
      </main>
    </>
  );
}
