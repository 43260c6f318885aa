import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Me } from '../api/answers';
import { ApiError, apiKey, get, KEY_REFUSED } from '../api/client';
import { useQuery } from '../api/hooks';
import { Field, onSubmitted } from '../parts/forms';
import { Loaded, Note } from '../parts/states';
import { Frame } from './frame';

function SignIn({ onKey }: { onKey(key: string): void }): VNode {
  return (
    <main class="sign-in">
      <form class="panel padded stack" onSubmit={onSubmitted(({ key = '' }) => onKey(key))}>
        <h1>Sign in to index-ledger</h1>
        <Field label="API key">
          <input name="key" type="password" required pattern="\s*[!-~]+\s*" autocomplete="off" autofocus />
        </Field>
        {apiKey.get() && (
          <Note tone="bad">The server does not accept that key. It may have expired, or been revoked.</Note>
        )}
        <button class="primary">Sign in</button>
        <p class="muted">The key is kept in this tab until you close it. An administrator can make one for you.</p>
      </form>
    </main>
  );
}

const isForPrograms = ({ roles }: Me): boolean =>
  roles.length > 0 && roles.every((role) => role === 'market-data' || role === 'levels');

function NoPages({ onSignOut }: { onSignOut(): void }): VNode {
  return (
    <main class="sign-in">
      <form class="panel padded stack" onSubmit={onSubmitted(onSignOut)}>
        <h1>This key cannot open the console</h1>
        <p>
          It is for a program that sends market data or reads levels. The console needs a key that may read the ledger.
        </p>
        <button class="primary">Use another key</button>
      </form>
    </main>
  );
}

/** Asks for a key where the server needs one. */
export function Session(): VNode {
  const me = useQuery('me', (signal) => get<Me>('me', {}, signal));
  useEffect(() => {
    addEventListener(KEY_REFUSED, me.retry);
    return () => removeEventListener(KEY_REFUSED, me.retry);
  }, []);
  const signIn = (key: string): void => {
    apiKey.set(key);
    me.retry();
  };
  const signOut = (): void => {
    apiKey.forget();
    me.retry();
  };
  if (me.error instanceof ApiError && me.error.status === 401) return <SignIn onKey={signIn} />;
  return (
    <Loaded query={me}>
      {(user) => (isForPrograms(user) ? <NoPages onSignOut={signOut} /> : <Frame me={user} onSignOut={signOut} />)}
    </Loaded>
  );
}
