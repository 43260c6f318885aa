import type { VNode } from 'preact';
import { useAction } from '../api/hooks';
import { useView } from '../shell/view';
import { plainly } from './wording';

/** Without it, Excel reads a file in the computer's own code page. */
const BYTE_ORDER_MARK = '\uFEFF';
const RELEASE_MS = 60_000;

/** The file's name says which figures it holds, and at which position. */
export function DownloadCsv({ name, content }: { name: string; content(): string | Promise<Blob> }): VNode {
  const { status, published } = useView();
  const { busy, error, run } = useAction();
  const save = async (): Promise<void> => {
    const link = document.createElement('a');
    link.href = URL.createObjectURL(new Blob([BYTE_ORDER_MARK, await content()], { type: 'text/csv' }));
    const words = `${name}${published ? ' as published' : ''} at ${status.position}`;
    link.download = `${words.replace(/[^\p{L}\d]+/gu, '-')}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), RELEASE_MS);
  };
  return (
    <>
      {error && (
        <span class="down" role="alert">
          {plainly(error.message)}
        </span>
      )}
      <button type="button" disabled={busy} aria-label={`Download CSV: ${name}`} onClick={() => run(save)}>
        CSV
      </button>
    </>
  );
}
