import { createHash } from 'node:crypto';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { isObject, NAME, type Rule } from '#events';
import { Refusal, type TableOptions, tableOptionsOf, type WriteOptions } from '#operations';
import { HTTP_LIMITS } from '../settings';
import { jsonOf } from './json';
import { HttpRefusal } from './problem';
import type { Call, RouteSpec } from './route';

/** Bodies stay bytes until a route asks for them, so that the fingerprint is of what was sent. */
export function acceptBodies(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  fastify.addHook('onRoute', (route) => {
    route.bodyLimit =
      (route.config as { spec?: RouteSpec } | undefined)?.spec?.body === 'file'
        ? HTTP_LIMITS.uploadBytes
        : HTTP_LIMITS.jsonBytes;
  });
}

export const FACTS: Rule = { expected: 'a list of facts', accepts: Array.isArray };

export function bytesOf({ body }: FastifyRequest): Buffer {
  return Buffer.isBuffer(body) ? body : Buffer.alloc(0);
}

export function jsonBytesOf({ request }: Call): Buffer {
  if (/^application\/([\w.-]+\+)?json\b/i.test(request.headers['content-type'] ?? '')) return bytesOf(request);
  throw new HttpRefusal(415, 'Send JSON, with "Content-Type: application/json".');
}

export function uploadOf({ request, parameters }: Call): { name: string; bytes: Buffer; table?: TableOptions } {
  const { name = '' } = parameters;
  if (!NAME.accepts(name)) throw new Refusal('usage', `The parameter name takes ${NAME.expected}.`);
  return { name, bytes: bytesOf(request), table: tableOptionsOf(parameters) };
}

/** A JSON object with exactly these fields. A name that ends in `?` is optional. */
export function objectOf<Body>(call: Call, rules: Readonly<Record<string, Rule>>): Body {
  const body = jsonOf(jsonBytesOf(call));
  const names = Object.keys(rules).map((name) => name.replace('?', ''));
  if (!isObject(body)) throw new Refusal('usage', `Send a JSON object, with ${names.join(', ')}.`);
  const problems = [
    ...Object.keys(body)
      .filter((field) => !names.includes(field))
      .slice(0, 5)
      .map((field) => ({
        field: field.slice(0, 60),
        message: 'There is no such field.',
        remedy: `The fields are ${names.join(', ')}.`,
      })),
    ...Object.entries(rules).flatMap(([name, { accepts, expected }]) => {
      const field = name.replace('?', '');
      const value = body[field];
      if (value === undefined ? name.endsWith('?') : accepts(value)) return [];
      return {
        field,
        message: value === undefined ? 'It is missing.' : 'It is not valid.',
        remedy: `Write ${expected}.`,
      };
    }),
  ];
  if (problems.length > 0) throw new Refusal('usage', 'The body is not what this route takes.', problems);
  return body as Body;
}

/** The key's name is the actor. */
export function writeOptionsOf({
  request,
  key,
  parameters: { expectPosition },
}: Call): WriteOptions & { readonly actor: string } {
  const actor = key?.name ?? 'anonymous';
  const idempotencyKey = request.headers['idempotency-key'];
  if (idempotencyKey === undefined) return { actor, expectPosition };
  if (typeof idempotencyKey !== 'string' || !/^[\x20-\x7e]{1,255}$/.test(idempotencyKey))
    throw new Refusal('usage', 'An Idempotency-Key has 1 to 255 printable ASCII characters.');
  const fingerprint = createHash('sha256').update(`${request.url}\n`).update(bytesOf(request)).digest('hex');
  return { actor, expectPosition, request: { key: idempotencyKey, fingerprint } };
}
