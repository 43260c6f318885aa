import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { VERSION } from '#operations';

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

export function securityHeaders(url: string): Record<string, string> {
  return {
    // The page that browses the API is not ours, and has inline styles.
    'content-security-policy': url.startsWith('/docs')
      ? POLICY.replace("style-src 'self'", "style-src 'self' 'unsafe-inline'")
      : POLICY,
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
    'cache-control': url.startsWith('/v1/') ? 'no-store' : 'no-cache',
  };
}

function openApiDocument(app: NestFastifyApplication): OpenAPIObject {
  const description =
    'Decimals are strings. Every answer says which ledger position it used. Errors are RFC 9457 problem documents.';
  const settings = new DocumentBuilder()
    .setOpenAPIVersion('3.1.0')
    .setTitle('index-ledger')
    .setDescription(description)
    .setVersion(VERSION)
    .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'API key' });
  const document = SwaggerModule.createDocument(app, settings.build(), { operationIdFactory: (_, method) => method });
  const schemas = JSON.parse(readFileSync(join(__dirname, 'schemas.json'), 'utf8')) as NonNullable<
    OpenAPIObject['components']
  >['schemas'];
  return { ...document, components: { ...document.components, schemas } };
}

/** The console at /, the OpenAPI document, and the page that browses it. None loads anything from another host. */
export function servePages(app: NestFastifyApplication): void {
  const root = join(__dirname, '..', 'console');
  if (existsSync(root)) app.useStaticAssets({ root, wildcard: false, cacheControl: false });
  SwaggerModule.setup('docs', app, () => openApiDocument(app), {
    jsonDocumentUrl: 'openapi.json',
    raw: ['json'],
    customSiteTitle: 'index-ledger API',
    swaggerOptions: { validatorUrl: null },
  });
}
