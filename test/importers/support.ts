import { describeProblem, Problems, Refusal } from '#events';
import type { FactReading } from '#importers';

export const SEEDED = { seed: 20_240_322, numRuns: 150 };

/** Everything a reading gives. A refusal of the file and problems with lines both end up in `errors`. */
export async function drain(reading: FactReading) {
  const problems = new Problems();
  const facts: any[] = [];
  const lines: number[] = [];
  let errors: string[];
  try {
    for await (const batch of reading.batches(problems)) {
      for (const { line, value } of batch) {
        facts.push(value);
        lines.push(line);
      }
    }
    errors = problems.found.map(describeProblem);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    errors = error.problems.length > 0 ? error.problems.map(describeProblem) : [error.message];
  }
  return { facts, lines, errors, report: reading.report!, sha256: reading.sha256 };
}
