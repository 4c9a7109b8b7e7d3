// Who may talk to the server.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { isIP } from 'node:net';
import { show } from '../../core/errors.js';
import { HttpError } from '../shared/http-error.js';
import { SOCKET_PROTOCOL } from '../shared/wire.js';

export function newToken(): string {
  return randomBytes(24).toString('base64url');
}

/** It takes the same time wherever they differ. */
export function isToken(given: string, token: string): boolean {
  const hash = (text: string): Buffer => createHash('sha256').update(text).digest();
  return timingSafeEqual(hash(given), hash(token));
}

/** Never from the URL or a cookie, which a browser would log, or send for another site. */
export function tokenIn({ authorization = '', 'sec-websocket-protocol': protocols = '' }: IncomingHttpHeaders): string {
  const [protocol, token = ''] = protocols.split(/\s*,\s*/);
  return /^Bearer (.+)$/.exec(authorization)?.[1] ?? (protocol === SOCKET_PROTOCOL ? token : '');
}

/** Another site can point a name of its own at this machine, but cannot make a number its name. */
export function checkHostAndOrigin({ host = '', origin }: IncomingHttpHeaders, names: readonly string[]): void {
  const name = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/i.exec(host)?.slice(1).join('').toLowerCase() ?? '';
  if (isIP(name) === 0 && name !== 'localhost' && !names.includes(name)) {
    throw new HttpError(403, `The server does not go by the name ${show(host)}. Start it with --allow-host`);
  }
  if (origin !== undefined && ![`http://${host}`, `https://${host}`].includes(origin)) {
    throw new HttpError(403, `A page from ${show(origin)} may not use this server`);
  }
}
