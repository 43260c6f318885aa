// The answers that only the server gives: docs/http.md. All others are the library's.
import type { Schemas } from '#server';

export type Me = Schemas['Caller'];
export type Role = Me['roles'][number];
export type FactLine = Readonly<Record<string, unknown>>;
export type VerificationRun = Schemas['VerificationRun'];
export type Attention = Schemas['Attention'];
export type DecisionPreview = Schemas['DecisionPreview'];
export type Submitted = Schemas['Submitted'];
export type Defined = Schemas['Defined'];
export type ImportOptions = Schemas['ImportOptions'];
export type Upload = Omit<Schemas['Uploaded'], 'sample'> & { readonly sample?: readonly FactLine[] };
