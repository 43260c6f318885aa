import { useState } from 'preact/hooks';
import { newIdempotencyKey } from './client';
import { useAction } from './hooks';

export interface Previewing<Answer> {
  readonly busy: boolean;
  readonly error?: Error;
  /** Present only while the form says what it said when it was previewed. */
  readonly answer?: Answer;
  preview(ask: () => Promise<Answer>): void;
  /** A second try after a lost answer has the same key, and so stores nothing twice. */
  act(write: (answer: Answer, idempotencyKey: string) => Promise<unknown>): void;
}

/** Only what was previewed can be stored. `input` is all that the form says: any change to it takes the preview away. */
export function usePreviewed<Answer>(input: unknown): Previewing<Answer> {
  const said = JSON.stringify(input);
  const { busy, error, run } = useAction();
  const [asked, setAsked] = useState<string>();
  const [seen, setSeen] = useState<{ said: string; answer: Answer; key: string }>();
  const current = seen?.said === said ? seen : undefined;
  return {
    busy,
    error: asked === said ? error : undefined,
    answer: current?.answer,
    preview(ask) {
      setAsked(said);
      setSeen(undefined);
      run(async () => setSeen({ said, answer: await ask(), key: newIdempotencyKey() }));
    },
    act(write) {
      setAsked(said);
      if (current) run(() => write(current.answer, current.key));
    },
  };
}
