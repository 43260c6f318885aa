import type { AddressInfo } from 'node:net';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { destination, pino } from 'pino';
import { type IndexLedger, Refusal } from '#operations';
import { Gate, isLoopback, KEY_NAMES } from './access/gate';
import { LedgerWatch } from './alerts/ledger-watch';
import { acceptBodies } from './http/bodies';
import { ProblemFilter, sendProblem } from './http/problem';
import { LiveService } from './live.service';
import { Metrics } from './metrics';
import { securityHeaders, servePages } from './pages';
import { ServerModule } from './server.module';
import { HTTP_LIMITS, type Logger, type ServerSettings } from './settings';
import { StoreWatch } from './store-watch';
import { Verifications } from './verification/verifications';

export type { Schemas } from './schemas';
export type { ServerSettings };

export interface RunningServer {
  readonly url: string;
  readonly isReadOnly: boolean;
  /** Lets requests under way finish. The ledger stays open. */
  stop(): Promise<void>;
}

/** How long a request under way may take once the server has been told to stop. */
const GRACE_MS = 20_000;

function watchRequests(fastify: FastifyInstance, gate: Gate, metrics: Metrics, logger: Logger): void {
  fastify.addHook('onRequest', async (request, reply) => {
    void reply.headers(securityHeaders(request.url));
    await gate.admit(request, reply);
  });
  // Neither headers nor query strings are logged, so a key cannot end up there even if a client misplaces it.
  fastify.addHook('onResponse', async (request, { statusCode: status, elapsedTime }) => {
    const line = { method: request.method, route: request.routeOptions.url ?? 'unknown', status };
    metrics.requests.observe(line, elapsedTime / 1_000);
    logger[request.method === 'POST' || status >= 400 ? 'info' : 'debug'](
      { ...line, key: KEY_NAMES.get(request), milliseconds: Math.round(elapsedTime) },
      'answered',
    );
  });
}

/** Load balancers often probe with HEAD. Other routes do not take it, since it would do all their work for nothing. */
function answerHeadOnProbes(fastify: FastifyInstance): void {
  fastify.addHook('onRoute', (route) => {
    if (['/health', '/ready', '/metrics'].includes(route.url)) route.method = ['GET', 'HEAD'];
  });
}

function listeningRefusal(error: unknown, { host, port }: ServerSettings): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (syscall !== 'listen' && syscall !== 'getaddrinfo') return error;
  return new Refusal(
    'conflict',
    code === 'EADDRINUSE'
      ? `Port ${port} is in use. Choose another with --port.`
      : `The server cannot listen on ${host}:${port} (${code}). Check --host and --port.`,
  );
}

export async function startServer(ledger: IndexLedger, settings: ServerSettings): Promise<RunningServer> {
  const { host, port } = settings;
  const { keysRequired } = await ledger.keys.identify(undefined);
  if (!keysRequired && !isLoopback(host)) {
    throw new Refusal(
      'forbidden',
      `Without an API key the server listens on loopback only, not on ${host}. Create one with \`index-ledger keys create\`.`,
    );
  }
  const level = process.env['INDEX_LEDGER_LOG'] ?? '';
  const logger = pino(
    { level: level === 'silent' || level in pino.levels.values ? level : 'info', base: undefined },
    destination(2),
  );
  const adapter = new FastifyAdapter({
    requestTimeout: HTTP_LIMITS.requestMilliseconds,
    exposeHeadRoutes: false,
    trustProxy: settings.trustedProxies && [...settings.trustedProxies],
    routerOptions: { maxParamLength: 1_500 },
    frameworkErrors: (error: Error, _: unknown, reply: FastifyReply) => sendProblem(reply, error, logger),
  });
  const fastify = adapter.getInstance<FastifyInstance>();
  acceptBodies(fastify);
  answerHeadOnProbes(fastify);
  const app = await NestFactory.create<NestFastifyApplication>(ServerModule.over(ledger, settings, logger), adapter, {
    logger: false,
    abortOnError: false,
    bodyParser: false,
  });
  const metrics = app.get(Metrics);
  watchRequests(fastify, new Gate(ledger, settings, { logger, metrics }, keysRequired), metrics, logger);
  app.useGlobalFilters(new ProblemFilter(logger));
  servePages(app);
  try {
    await app.get(Verifications).recall();
    await app.listen(port, host);
  } catch (error) {
    await app.close();
    throw listeningRefusal(error, settings);
  }
  app.get(LiveService).start();
  await app.get(LedgerWatch).start();
  await app.get(StoreWatch).start();
  const stop = async (): Promise<void> => {
    // A connection becomes idle only once its answer is out, so they are looked at again until none is left.
    const sweep = setInterval(() => fastify.server.closeIdleConnections(), 50);
    const deadline = setTimeout(() => fastify.server.closeAllConnections(), GRACE_MS);
    await app.close();
    clearInterval(sweep);
    clearTimeout(deadline);
  };
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(fastify.server.address() as AddressInfo).port}`,
    isReadOnly: !keysRequired,
    stop,
  };
}
