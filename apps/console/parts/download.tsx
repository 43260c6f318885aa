import type { ComponentChildren, VNode } from 'preact';
import { useAction } from '../api/hooks';
import { useView } from '../shell/view';
import { plainly } from './wording';

/** Without it, Excel reads a file in the computer's own code page. */
const BYTE_ORDER_MARK = '\uFEFF';
const RELEASE_MS = 60_000;

interface DownloadProps {
  readonly file: string;
  readonly label?: string;
  readonly children: ComponentChildren;
  content(): Promise<Blob>;
}

/** A plain link would not carry the key, so the file is fetched and then handed to the browser. */
export function Download({ file, label, children, content }: DownloadProps): VNode {
  const { busy, error, run } = useAction();
  const save = async (): Promise<void> => {
    const link = document.createElement('a');
    link.href = URL.createObjectURL(await content());
    link.download = file;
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
      <button type="button" disabled={busy} aria-label={label} onClick={() => run(save)}>
        {children}
      </button>
    </>
  );
}

/** The file's name says which figures it holds, and at which position. */
export function DownloadCsv({ name, content }: { name: string; content(): string | Promise<Blob> }): VNode {
  const { status, published } = useView();
  const words = `${name}${published ? ' as published' : ''} at ${status.position}`;
  return (
    <Download
      file={`${words.replace(/[^\p{L}\d]+/gu, '-')}.csv`}
      label={`Download CSV: ${name}`}
      content={async () => new Blob([BYTE_ORDER_MARK, await content()], { type: 'text/csv' })}
    >
      CSV
    </Download>
  );
}
