// Turns the URL, the credential files and the `NATS_…` variables into options for the NATS client. No error message
// here shows a text that may hold a secret.
import { readFileSync } from 'node:fs';
import { credsAuthenticator, nkeyAuthenticator, type NodeConnectionOptions } from '@nats-io/transport-node';
import { UsageError } from '../core/errors.js';
import type { NatsOptions } from './options.js';

const DEFAULT_PORT = '4222';
/**
 * The host is printed in messages. This pattern keeps out a password that is taken for a host because its "@" is
 * missing.
 */
const HOST = /^([\w.-]+|\[[\da-f:.]+\])$/i;

/** Returns the credentials and TLS settings for the client, and the servers as `host:port`, which are safe to print. */
export function accessOf(options: NatsOptions): NodeConnectionOptions & { servers: string[] } {
  const { env } = process;
  const urls = options.url.split(/,\s*(?=\w+:\/\/|[^@]*$)/).map(parseUrl);
  const ca = readSecret('the certificate authority', options.tlsCa ?? env.NATS_CA);
  const cert = readSecret('the certificate', options.tlsCert ?? env.NATS_CERT);
  const key = readSecret('the key', options.tlsKey ?? env.NATS_KEY);
  const creds = readSecret('the credentials', options.creds ?? env.NATS_CREDS);
  if ((cert === undefined) !== (key === undefined)) throw new UsageError('--tls-cert and --tls-key go together');
  const needsTls = urls.some(({ protocol }) => protocol === 'tls:') || (ca ?? cert) !== undefined;
  return {
    servers: urls.map(({ hostname, port }) => `${hostname}:${port || DEFAULT_PORT}`),
    ...(needsTls && { tls: { ca, cert, key } }),
    ...(creds === undefined ? passwordOf(urls.find(({ username }) => username !== '')) : authenticatorOf(creds)),
  };
}

function parseUrl(text: string): URL {
  const whole = /^\w+:\/\//.test(text.trim()) ? text.trim() : `nats://${text.trim()}`;
  const url = URL.canParse(whole) ? new URL(whole) : undefined;
  const isPlain = url !== undefined && HOST.test(url.hostname) && /^\/?$/.test(url.pathname + url.search + url.hash);
  if (isPlain && ['nats:', 'tls:'].includes(url.protocol)) return url;
  throw new UsageError(
    'The URL of a cluster must be like nats://host:4222 or tls://user:password@host, with any odd signs in the password percent-encoded',
  );
}

/** Takes the credentials from the URL, or else from the environment. A user name without a password is a token. */
function passwordOf(url: URL | undefined): Pick<NodeConnectionOptions, 'user' | 'pass' | 'token'> {
  const { NATS_USER, NATS_PASSWORD, NATS_TOKEN } = process.env;
  const user = decode(url?.username) || NATS_USER;
  const pass = decode(url?.password) || NATS_PASSWORD;
  if (user && pass) return { user, pass };
  return { token: user || NATS_TOKEN || undefined };
}

function decode(text = ''): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** `text` is the content of a `.creds` file, or the seed of an nkey. */
function authenticatorOf(text: string): Pick<NodeConnectionOptions, 'authenticator'> {
  if (/BEGIN NATS USER JWT/.test(text)) return { authenticator: credsAuthenticator(Buffer.from(text)) };
  const seed = /\bSU[A-Z2-7]{56}\b/.exec(text)?.[0];
  if (seed === undefined) throw new UsageError('The credentials are neither a .creds file nor the seed of an nkey');
  return { authenticator: nkeyAuthenticator(Buffer.from(seed)) };
}

/**
 * Reads a file of credentials. An error does not show the path, since the user may have given the secret in its place.
 */
function readSecret(what: string, path: string | undefined): string | undefined {
  try {
    return path ? readFileSync(path, 'utf8') : undefined;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw new UsageError(`Cannot read the file of ${what}: ${code === 'ENOENT' ? 'it is not there' : code}`);
  }
}
