import type { ComponentChildren, VNode } from 'preact';
import { useId, useRef } from 'preact/hooks';

interface ConfirmProps {
  /** On the button that asks. */
  readonly label: string;
  readonly question: string;
  /** On the button that goes ahead. */
  readonly answer: string;
  readonly disabled?: boolean;
  readonly children: ComponentChildren;
  onConfirm(): void;
}

/** For what cannot be undone. The focus starts on going back, so that a second press of Enter does no harm. */
export function Confirmed({ label, question, answer, disabled, children, onConfirm }: ConfirmProps): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  const confirm = (): void => {
    dialog.current?.close();
    onConfirm();
  };
  return (
    <>
      <button type="button" class="primary" disabled={disabled} onClick={() => dialog.current?.showModal()}>
        {label}
      </button>
      <dialog ref={dialog} aria-labelledby={id}>
        <div class="stack">
          <h2 id={id}>{question}</h2>
          <div>{children}</div>
          <div class="row">
            <button type="button" onClick={() => dialog.current?.close()}>
              Go back
            </button>
            <button type="button" class="primary" disabled={disabled} onClick={confirm}>
              {answer}
            </button>
          </div>
        </div>
      </dialog>
    </>
  );
}
