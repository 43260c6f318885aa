import { useEffect, useState } from 'preact/hooks';
import { request } from './client';

export interface Live {
  readonly connected: boolean;
  /** Goes up when the ledger may have moved. */
  readonly pulse: number;
}

const RECONNECT_MS = 3_000;
/** A close or a restatement arrives as a burst of events, which counts once. */
const BURST_MS = 500;

/** The stream's heartbeats count too: it tells of determinations only, and facts move the head as well. */
async function readChunks(response: Response, onChunk: () => void): Promise<void> {
  const reader = response.body?.getReader();
  while (reader && !(await reader.read()).done) onChunk();
}

/** Listens while the tab is visible only: a browser allows six connections to a host, across all its tabs. */
export function useLive(): Live {
  const [connected, setConnected] = useState(true);
  const [pulse, setPulse] = useState(0);
  const [visible, setVisible] = useState(!document.hidden);
  useEffect(() => {
    const update = (): void => setVisible(!document.hidden);
    document.addEventListener('visibilitychange', update);
    return () => document.removeEventListener('visibilitychange', update);
  }, []);
  useEffect(() => {
    if (!visible) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    let burst: number | undefined;
    const beat = (): void => {
      burst ??= window.setTimeout(() => {
        burst = undefined;
        setPulse((count) => count + 1);
      }, BURST_MS);
    };
    const listen = async (): Promise<void> => {
      const response = await request('stream', {}, { signal });
      setConnected(true);
      // Pages ask afresh rather than apply events, so the stream's first line makes up for all that were missed.
      await readChunks(response, beat);
    };
    const keepListening = async (): Promise<void> => {
      while (!signal.aborted) {
        await listen().catch(() => undefined);
        if (!signal.aborted) setConnected(false);
        await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
      }
    };
    void keepListening();
    return () => {
      controller.abort();
      clearTimeout(burst);
    };
  }, [visible]);
  return { connected, pulse };
}
