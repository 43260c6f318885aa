import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { IndexLedger } from '#operations';
import { HTTP_LIMITS, type ServerSettings } from '../settings';
import { readParameters } from './parameters';
import { HttpRefusal } from './problem';
import { RateLimiter } from './rate-limiter';
import { type Call, CALLS, type RouteSpec } from './route';

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d{1,3}){3}|::1|\[::1\])$/i.test(host);
}

const isLocal = ({ headers: { host = '' } }: FastifyRequest): boolean => isLoopback(host.replace(/:\d+$/, ''));

/** Without keys, only the Host and Origin headers tell a user's own browser from a web page that has been aimed here. */
function checkLocal(request: FastifyRequest): void {
  const { host, origin } = request.headers;
  if (!isLocal(request))
    throw new HttpRefusal(
      403,
      'Without API keys this server answers to localhost only. Create one with `index-ledger keys create`.',
    );
  if (request.method === 'POST' && origin !== undefined && origin !== `http://${host}`)
    throw new HttpRefusal(403, 'Requests from other sites are refused.');
}

const PROMPT_MS = 250;

function ifPrompt<T>(answer: Promise<T>): Promise<T | undefined> {
  return Promise.race([answer.catch(() => undefined), sleep(PROMPT_MS, undefined, { ref: false })]);
}

/** Decides whether a request may go on, before its body is read. */
export class Gate {
  private readonly limiter: RateLimiter;

  constructor(
    private readonly ledger: IndexLedger,
    settings: ServerSettings,
    private keysRequired: boolean,
  ) {
    this.limiter = new RateLimiter(settings.rateLimit ?? HTTP_LIMITS.requestsPerSecond);
  }

  async admit(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const { url = '', config } = request.routeOptions;
    const { spec } = config as { spec?: RouteSpec };
    const isApi = url.startsWith('/v1/');
    const secret = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    // The pages and probes hold no figures, and must answer while the store is down. They ask it only to learn of a first key.
    const identification = isApi
      ? await this.ledger.keys.identify(secret)
      : await (this.keysRequired || isLocal(request) ? undefined : ifPrompt(this.ledger.keys.identify(secret)));
    const key = identification?.key;
    this.keysRequired ||= identification?.keysRequired ?? false;
    this.limiter.take(key ? `key ${key.name}` : `address ${request.ip}`);
    if (!this.keysRequired) checkLocal(request);
    else if (isApi && key === undefined) {
      throw new HttpRefusal(
        401,
        secret ? 'This API key is unknown or revoked.' : 'Send an API key, as "Authorization: Bearer KEY".',
        { 'www-authenticate': 'Bearer' },
      );
    }
    if (spec === undefined) return;
    if (key && spec.roles && !spec.roles.some((role) => key.roles.includes(role))) {
      throw new HttpRefusal(
        403,
        `This needs the role ${spec.roles.join(' or ')}, and the key ${key.name} has ${key.roles.join(', ')}.`,
      );
    }
    const parameters = readParameters(request.query as object, spec.parameters ?? [], spec.required ?? []);
    if (spec.writes && key === undefined && !parameters.dryRun)
      throw new HttpRefusal(
        403,
        'This server has no API key, so it is read-only. Create one with `index-ledger keys create`.',
      );
    const isStillAllowed = async (): Promise<boolean> => {
      const now = await this.ledger.keys.identify(secret);
      return !now.keysRequired || now.key !== undefined;
    };
    CALLS.set(request, { request, reply, parameters, path: request.params as Call['path'], key, isStillAllowed });
  }
}
