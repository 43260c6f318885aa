import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { type Problem, Refusal, type RefusalCode } from '#operations';
import { shownTo } from '../access/withheld';
import type { Logger } from '../settings';
import { CALLS } from './route';

/** An error, as RFC 9457 has it. */
export interface ProblemDocument {
  /** `urn:index-ledger:` and the sort of refusal, or `about:blank` where the status says it all. */
  readonly type: string;
  readonly title: string;
  readonly status: number;
  readonly detail: string;
  readonly problems?: readonly Problem[];
}

/** A refusal that only HTTP knows of. */
export class HttpRefusal extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

export const tooBusy = (message: string): HttpRefusal => new HttpRefusal(429, message, { 'retry-after': '1' });

const STATUSES: Readonly<Record<RefusalCode, number>> = {
  usage: 400,
  forbidden: 403,
  'not-found': 404,
  conflict: 409,
  'too-large': 413,
  'invalid-input': 422,
  incalculable: 422,
  'verification-failed': 500,
  storage: 503,
};

function documentOf(error: unknown): Omit<ProblemDocument, 'title'> | undefined {
  if (error instanceof Refusal) {
    return {
      type: `urn:index-ledger:${'needsApproval' in error ? 'needs-approval' : error.code}`,
      status: STATUSES[error.code],
      detail: error.message,
      ...(error.problems.length > 0 && { problems: error.problems }),
    };
  }
  const status = error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number }).statusCode;
  return status !== undefined && (status < 500 || error instanceof HttpRefusal)
    ? { type: 'about:blank', status, detail: (error as Error).message }
    : undefined;
}

export function sendProblem(reply: FastifyReply, error: unknown, logger: Logger): void {
  const known = documentOf(shownTo(CALLS.get(reply.request), error));
  if (known === undefined) logger.error({ err: error }, 'a request met a fault');
  const problem = known ?? {
    type: 'about:blank',
    status: 500,
    detail: "This is a fault in index-ledger, not in your request. The server's log has it.",
  };
  if (reply.raw.headersSent) return void reply.raw.destroy();
  void reply
    .status(problem.status)
    .headers(error instanceof HttpRefusal ? error.headers : {})
    .removeHeader('content-disposition')
    .type('application/problem+json')
    .send({ title: STATUS_CODES[problem.status], ...problem });
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly logger: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    sendProblem(host.switchToHttp().getResponse<FastifyReply>(), error, this.logger);
  }
}
