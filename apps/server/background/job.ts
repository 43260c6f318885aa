import type { IndexLedger, Progress } from '#operations';

type Job<Input, Result> = (
  ledger: IndexLedger,
  input: Input,
  onProgress: (progress: Progress) => void,
) => Promise<Result>;

export const job = <Input, Result>(run: Job<Input, Result>): Job<Input, Result> => run;
