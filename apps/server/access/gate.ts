import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Role } from '#events';
import type { ApiKey, IndexLedger } from '#operations';
import { readParameters } from '../http/parameters';
import { HttpRefusal } from '../http/problem';
import { type Call, CALLS, type RouteSpec } from '../http/route';
import type { Metrics } from '../metrics';
import { HTTP_LIMITS, type Logger, type ServerSettings } from '../settings';
import { RateLimiter } from './rate-limiter';
import { type Caller, hasRole, OVERSEERS, READERS } from './roles';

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

/** `subject` starts the refusal's sentence. */
export function checkRole(caller: Caller, roles: readonly Role[], subject: string): void {
  const { key } = caller;
  if (key === undefined || hasRole(caller, roles)) return;
  throw new HttpRefusal(
    403,
    `${subject} needs the role ${roles.join(' or ')}, and the key ${key.name} has ${key.roles.join(', ')}.`,
  );
}

/** For the log, which also says whose request was refused for its role. */
export const KEY_NAMES = new WeakMap<FastifyRequest, string>();

const PROMPT_MS = 250;

function ifPrompt<T>(answer: Promise<T>): Promise<T | undefined> {
  return Promise.race([answer.catch(() => undefined), sleep(PROMPT_MS, undefined, { ref: false })]);
}

/** A probe that is refused gets a sound server restarted, or taken out of service. */
const NEVER_LIMITED: readonly string[] = ['/health', '/ready'];

function whyRefused(lapsed: ApiKey | undefined): 'unknown' | 'revoked' | 'expired' {
  return lapsed === undefined ? 'unknown' : lapsed.revokedAt === null ? 'expired' : 'revoked';
}

/** Decides whether a request may go on, before its body is read. */
export class Gate {
  private readonly limiter: RateLimiter;

  constructor(
    private readonly ledger: IndexLedger,
    settings: ServerSettings,
    private readonly tell: { readonly logger: Logger; readonly metrics: Metrics },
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
    const key = isApi ? identification?.key : undefined;
    this.keysRequired ||= identification?.keysRequired ?? false;
    // Metrics have a bucket of their own, so that a flood from behind the same proxy does not blind the scraper.
    const client = key ? `key ${key.name}` : `${url === '/metrics' ? 'scraper' : 'address'} ${request.ip}`;
    if (!NEVER_LIMITED.includes(url)) this.limiter.take(client);
    if (!this.keysRequired) checkLocal(request);
    else if (isApi && key === undefined) throw this.signInRefusal(request, secret, identification?.lapsed);
    if (key) KEY_NAMES.set(request, key.name);
    if (spec === undefined) return;
    checkRole({ key }, spec.roles ?? READERS, 'This');
    if (key && spec.givesKeyHashes && (await this.ledger.standing()).controls)
      checkRole({ key }, OVERSEERS, "An export holds the keys' hashes, so under controls it");
    const parameters = readParameters(request.query as object, spec.parameters ?? [], spec.required ?? []);
    if ((spec.writes || parameters.record) && key === undefined && !parameters.dryRun)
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

  private signInRefusal({ ip }: FastifyRequest, secret: string | undefined, lapsed: ApiKey | undefined): HttpRefusal {
    const refusal = (message: string): HttpRefusal => new HttpRefusal(401, message, { 'www-authenticate': 'Bearer' });
    const why = secret === undefined ? 'missing' : whyRefused(lapsed);
    this.tell.logger[why === 'missing' ? 'info' : 'warn']({ address: ip, why, key: lapsed?.name }, 'a sign-in failed');
    if (why === 'missing') return refusal('Send an API key, as "Authorization: Bearer KEY".');
    this.tell.metrics.failedSignIns.inc();
    return refusal(
      why === 'expired' ? `This API key expired at ${lapsed?.expiresAt}.` : 'This API key is unknown or revoked.',
    );
  }
}
