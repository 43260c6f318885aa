import type { Problem } from '#operations';

export type Parameters = Readonly<Record<string, string | number | boolean | null | undefined>>;

export interface Page<Row> {
  readonly position: number;
  readonly rows: readonly Row[];
  readonly nextCursor: string | null;
}

/** A refusal by the server, or with status 0 a failure to reach it. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly problems: readonly Problem[] = [],
  ) {
    super(message);
  }
}

const KEY_ITEM = 'index-ledger.key';
const ROWS_PER_PAGE = 10_000;
/** The server's limit. */
export const INDICES_PER_HISTORY = 100;
export const KEY_REFUSED = 'index-ledger:key-refused';

/** The key lasts as long as the tab, and is never put in a URL. */
export const apiKey = {
  get: (): string | null => sessionStorage.getItem(KEY_ITEM),
  set: (key: string): void => sessionStorage.setItem(KEY_ITEM, key),
  forget: (): void => sessionStorage.removeItem(KEY_ITEM),
};

/** Empty and false parameters are left out. Colons and commas stay readable, since links go into reports. */
export function withQuery(path: string, parameters: Parameters = {}): string {
  const pairs = Object.entries(parameters).flatMap(([name, value]) =>
    value || value === 0 ? [[name, String(value)]] : [],
  );
  const query = new URLSearchParams(pairs).toString().replaceAll('%3A', ':').replaceAll('%2C', ',');
  return query ? `${path}?${query}` : path;
}

export function indexPath(index: string, what: string): string {
  return `indices/${encodeURIComponent(index)}/${what}`;
}

export async function request(path: string, parameters?: Parameters, init: RequestInit = {}): Promise<Response> {
  const key = apiKey.get();
  const headers = { ...init.headers, ...(key && { authorization: `Bearer ${key}` }) };
  const response = await fetch(withQuery(`v1/${path}`, parameters), { ...init, headers }).catch(() => {
    throw new ApiError(0, 'The server does not answer. Check that it is running, then try again.');
  });
  if (response.ok) return response;
  if (response.status === 401 && path !== 'me') dispatchEvent(new Event(KEY_REFUSED));
  const { detail, problems } = (await response.json().catch(() => ({}))) as { detail?: string; problems?: Problem[] };
  throw new ApiError(response.status, detail ?? `The server answered ${response.status}.`, problems);
}

export async function get<Answer>(path: string, parameters?: Parameters, signal?: AbortSignal): Promise<Answer> {
  return (await request(path, parameters, { signal })).json() as Promise<Answer>;
}

/** Follows a list's cursor to its end. */
export async function getWhole<List extends { readonly rows: readonly unknown[] }>(
  path: string,
  parameters: Parameters,
  signal?: AbortSignal,
): Promise<List> {
  const pageAt = (cursor?: string): Promise<List & Page<unknown>> =>
    get(path, { ...parameters, limit: ROWS_PER_PAGE, cursor }, signal);
  const first = await pageAt();
  const rows = [...first.rows];
  for (let page = first; page.nextCursor; rows.push(...page.rows)) page = await pageAt(page.nextCursor);
  return { ...first, rows };
}

interface Posting {
  readonly parameters?: Parameters;
  readonly idempotencyKey?: string;
}

/** A file goes as its bytes, and anything else as JSON. */
export async function post<Answer>(path: string, body?: object, posting: Posting = {}): Promise<Answer> {
  const isFile = body instanceof Blob;
  const headers = {
    ...(body && { 'content-type': isFile ? 'application/octet-stream' : 'application/json' }),
    ...(posting.idempotencyKey && { 'idempotency-key': posting.idempotencyKey }),
  };
  const init = { method: 'POST', headers, body: isFile ? body : JSON.stringify(body) };
  return (await request(path, posting.parameters, init)).json() as Promise<Answer>;
}

/** `crypto.randomUUID` is missing from pages served over plain HTTP. */
export function newIdempotencyKey(): string {
  return `console-${crypto.getRandomValues(new Uint32Array(4)).join('-')}`;
}
