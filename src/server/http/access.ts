// The checks of who may talk to the server: tokens, and the Host and Origin headers.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { show } from '../../core/errors.js';
import { HttpError } from '../shared/http-error.js';
import { SOCKET_PROTOCOL } from '../shared/wire.js';

export function newToken(): string {
  return randomBytes(24).toString('base64url');
}

/** Compares in constant time, so that the time of a refusal tells nothing about the token. */
export function isToken(given: string, token: string): boolean {
  const hash = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(hash(given), hash(token));
}

/**
 * Finds the token in a request's headers. It is never taken from the URL, which gets logged, nor from a cookie, which a
 * browser would also send on behalf of another site.
 */
export function tokenIn({ authorization = '', 'sec-websocket-protocol': protocols = '' }: IncomingHttpHeaders): string {
  const [protocol, token = ''] = protocols.split(/\s*,\s*/);
  return /^Bearer (.+)$/.exec(authorization)?.[1] ?? (protocol === SOCKET_PROTOCOL ? token : '');
}

/**
 * Guards against DNS rebinding and cross-site requests. Another site can point its own name at this machine, so the
 * Host must be an IP address, `localhost` or one of `names`.
 */
export function checkHostAndOrigin({ host = '', origin }: IncomingHttpHeaders, names: readonly string[]): void {
  const name = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/i.exec(host)?.slice(1).join('').toLowerCase() ?? '';
  if (isIP(name) === 0 && name !== 'localhost' && !names.includes(name)) {
    throw new HttpError(403, `The server does not go by the name ${show(host)}. Start it with --allow-host`);
  }
  if (origin !== undefined && ![`http://${host}`, `https://${host}`].includes(origin)) {
    throw new HttpError(403, `A page from ${show(origin)} may not use this server`);
  }
}
