import { readdirSync, readFileSync } from 'node:fs';
import { extname } from 'node:path';
import type { FastifyInstance } from 'fastify';

const BUNDLE = new URL('../../workbench/', import.meta.url);
const TYPES: Partial<Record<string, string>> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain',
};

/** These headers let the page load nothing from elsewhere, and run no script but its own. */
export const PAGE_HEADERS = {
  'content-security-policy': "default-src 'self'; img-src 'self' data:; base-uri 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-store',
};

/**
 * Serves the workbench's bundle, which holds no secret and so needs no token. Each file has a route of its own, so that
 * no request names a path on disk.
 */
export function addPage(app: FastifyInstance): void {
  for (const name of readdirSync(BUNDLE)) {
    const type = TYPES[extname(name)];
    if (type === undefined) continue;
    const content = readFileSync(new URL(name, BUNDLE));
    app.get(name === 'index.html' ? '/' : `/${name}`, (_, reply) => reply.type(`${type}; charset=utf-8`).send(content));
  }
}
