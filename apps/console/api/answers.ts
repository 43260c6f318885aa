// The answers that only the server gives: docs/http.md. All others are the library's.
import type { Imported, Progress, Treatment, Verification } from '#operations';

export type Role = 'reader' | 'feeder' | 'operator' | 'approver';

export interface Me {
  readonly name: string | null;
  readonly roles: readonly Role[];
  readonly readOnly: boolean;
}

export type FactLine = Readonly<Record<string, unknown>>;

export interface CorrectionBody {
  readonly treatment: Treatment;
  readonly reason: string;
  readonly facts: readonly FactLine[];
}

export interface VerificationRun {
  readonly state: 'none' | 'running' | 'passed' | 'failed';
  readonly startedAt?: string;
  readonly finishedAt?: string;
  readonly progress?: Progress;
  readonly result?: Verification;
  readonly failure?: {
    readonly message: string;
    readonly position?: number;
    readonly expected?: string;
    readonly found?: string;
  };
}

export interface ImportOptions {
  readonly kinds: readonly string[];
  readonly options: readonly { readonly option: string; readonly value?: string; readonly help: string }[];
}

export type Upload = Imported & { readonly sample?: readonly FactLine[] };
