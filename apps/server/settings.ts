import type { Logger } from 'pino';

export interface ServerSettings {
  readonly address: string;
  readonly host: string;
  readonly port: number;
  /** Run the 15 s publisher. */
  readonly live?: boolean;
  readonly closeDelaySeconds?: number;
  /** Have another thread make the publisher's closes. That thread keeps the host's time, moved by `clockShift`. */
  readonly closesInBackground?: boolean;
  /** Requests a second for each key, or without one for each client address. */
  readonly rateLimit?: number;
  /** How far the ledger's clock is from the host's, for the demo. */
  readonly clockShift?: number;
  /** The addresses of proxies whose X-Forwarded-For names the client. */
  readonly trustedProxies?: readonly string[];
  /** Where alerts are posted, and the secret that signs them. */
  readonly webhook?: { readonly url: string; readonly secret: string };
  /** Verify the ledger after each close, and record the result. */
  readonly verifyAfterClose?: boolean;
  /** An Ed25519 private key, in PEM, for checkpoints and evidence. */
  readonly signingKey?: string;
  /** The folder in which a checkpoint is signed after each recorded verification that passes. */
  readonly checkpointFolder?: string;
}

export const SETTINGS = Symbol('ServerSettings');
export const LEDGER = Symbol('IndexLedger');
export const LOGGER = Symbol('Logger');
export type { Logger };

const MEBIBYTE = 1_048_576;

/** docs/limits.md states these for users. */
export const HTTP_LIMITS = {
  jsonBytes: 8 * MEBIBYTE,
  uploadBytes: 64 * MEBIBYTE,
  factsPerBatch: 20_000,
  factsPerProposal: 1_000,
  indicesPerHistory: 100,
  defaultPage: 1_000,
  largestPage: 10_000,
  requestsPerSecond: 500,
  /** A burst may spend this many seconds' worth at once. */
  burstSeconds: 4,
  streams: 200,
  streamsPerKey: 50,
  /** How long a stream's client may leave its data unread. */
  slowClientMilliseconds: 10_000,
  exports: 4,
  exportsPerKey: 2,
  waitingJobs: 64,
  requestMilliseconds: 120_000,
} as const;
