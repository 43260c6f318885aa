import { applyDecorators, createParamDecorator, type ExecutionContext, Get, HttpCode, Post } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import {
  ApiBearerAuth,
  ApiBody,
  ApiConsumes,
  ApiHeader,
  ApiOperation,
  ApiParam,
  ApiQuery,
  ApiResponse,
} from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Role } from '#events';
import type { ApiKey } from '#operations';
import { READERS } from '../access/roles';
import type { Schemas } from '../schemas';
import { type ParameterName, PARAMETERS, type Parameters } from './parameters';

/** A route's contract. The gate enforces it, and the OpenAPI document is made from it. */
export interface RouteSpec {
  readonly summary: string;
  /** A key needs one of these. The default is `READERS`, so that a new route is closed to the narrow roles. */
  readonly roles?: readonly Role[];
  /** True if the answer holds stored records as they are. Under controls that takes one of `OVERSEERS`. */
  readonly givesKeyHashes?: boolean;
  /** True if it can append events, which a server without keys refuses. */
  readonly writes?: boolean;
  readonly required?: readonly ParameterName[];
  readonly parameters?: readonly ParameterName[];
  readonly body?: keyof Schemas | 'file';
  /** A schema's name, or a media type. */
  readonly answer: keyof Schemas | `${string}/${string}`;
  readonly status?: number;
}

export const AS_OF: readonly ParameterName[] = ['knownAt', 'published'];
export const TABLE: readonly ParameterName[] = [...AS_OF, 'format'];
export const LIST: readonly ParameterName[] = [...TABLE, 'limit', 'cursor'];
export const PERIOD: readonly ParameterName[] = ['from', 'to'];

/** One request that has passed the gate. */
export interface Call {
  readonly request: FastifyRequest;
  readonly reply: FastifyReply;
  readonly parameters: Parameters;
  readonly path: Readonly<Record<'index' | 'id', string>>;
  /** Absent on a server without keys. */
  readonly key: ApiKey | undefined;
  /** Whether its key is still good, for a request that lasts. */
  isStillAllowed(): Promise<boolean>;
}

export const CALLS = new WeakMap<FastifyRequest, Call>();

export const Called = createParamDecorator((_, context: ExecutionContext) =>
  CALLS.get(context.switchToHttp().getRequest()),
);

const reference = (name: string): { schema: { $ref: string } } => ({
  schema: { $ref: `#/components/schemas/${name}` },
});
const TEXT = { schema: { type: 'string' } };

export function Route(method: 'GET' | 'POST', path: string, spec: RouteSpec): MethodDecorator {
  const { summary, roles = READERS, writes, required = [], parameters = [], body, answer, status = 200 } = spec;
  const isApi = path.startsWith('v1/');
  const content = answer.includes('/')
    ? { [answer]: TEXT }
    : { 'application/json': reference(answer), ...(parameters.includes('format') && { 'text/csv': TEXT }) };
  const bodyDocs =
    body === 'file'
      ? [ApiConsumes('application/octet-stream'), ApiBody({ schema: { type: 'string', format: 'binary' } })]
      : body
        ? [ApiBody(reference(body))]
        : [];
  return applyDecorators(
    method === 'GET' ? Get(path) : Post(path),
    HttpCode(status),
    RouteConfig({ spec }),
    ApiOperation({ summary, description: isApi ? `Needs the role ${roles.join(' or ')}.` : undefined }),
    ...[...path.matchAll(/:(\w+)/g)].map(([, name = '']) => ApiParam({ name, schema: { type: 'string' } })),
    ...[...required, ...parameters].map((name) =>
      ApiQuery({
        name,
        required: required.includes(name),
        description: PARAMETERS[name]?.description,
        schema: { type: PARAMETERS[name]?.type },
      }),
    ),
    ...bodyDocs,
    ...(writes
      ? [
          ApiHeader({
            name: 'Idempotency-Key',
            required: false,
            description: 'A retry with the same key and content gets the first answer, and stores nothing more.',
          }),
        ]
      : []),
    ...(isApi ? [ApiBearerAuth()] : []),
    ApiResponse({ status, description: summary, content }),
    ApiResponse({
      status: 'default',
      description: 'A refusal.',
      content: { 'application/problem+json': reference('ProblemDocument') },
    }),
  );
}
