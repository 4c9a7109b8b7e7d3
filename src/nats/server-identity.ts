// The client tells Node a server's name, but never its address, and Node then checks the certificate against "localhost".
import { X509Certificate } from 'node:crypto';
import { createConnection, isIP, type Socket } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';

/** The options of `tls.connect`, on which Node calls the check. */
interface Handshake {
  readonly servername?: string;
  readonly socket?: Socket;
}

export type IdentityCheck = (this: Handshake, name: string, certificate: PeerCertificate) => Error | undefined;

/**
 * A server that was given must have a certificate for the host that it was given by. One that the others have told of may
 * have it for the host that they told, or for any that was given. `dialled` is the `host:port` that the client is trying. It
 * is not known before the first connection, but until then the client tries only those that were given.
 */
export function createIdentityCheck(
  servers: readonly string[],
  dialled: () => string | undefined,
  onMismatch: (error: Error) => void,
): IdentityCheck {
  const given = servers.map(splitServer);
  return function (_, certificate) {
    const server = dialled();
    const { host, port } =
      server === undefined ? { host: this.servername || this.socket?.remoteAddress || '' } : splitServer(server);
    const isGiven = port === undefined || given.some((each) => each.host === host && each.port === port);
    const hosts = [...new Set([host, ...(isGiven ? [] : given.map((each) => each.host))])];
    if (hosts.some((each) => isCertified(each, certificate))) return undefined;
    const names = certificate.subjectaltname ?? `CN=${String(certificate.subject.CN)}`;
    const error = new Error(`its certificate is for ${names}, and not for ${hosts.join(' or ')}`);
    onMismatch(error);
    return error;
  };
}

/** Whether the first of the servers to answer speaks TLS. Each says so in the line with which it greets a client. */
export async function offersTls(servers: readonly string[], timeoutMs: number): Promise<boolean> {
  const sockets = servers.map((server) => createConnection(splitServer(server)));
  const timer = setTimeout(() => sockets.forEach((socket) => socket.destroy(new Error('timeout'))), timeoutMs);
  try {
    return /"tls_(required|available)":\s*true/.test(await Promise.any(sockets.map(readGreeting)));
  } catch (error) {
    const [first] = (error as AggregateError).errors as NodeJS.ErrnoException[];
    throw first.code === 'ECONNREFUSED' ? new Error('connection refused') : first;
  } finally {
    clearTimeout(timer);
    for (const socket of sockets) socket.destroy();
  }
}

export function hasAddress(server: string): boolean {
  return isIP(splitServer(server).host) !== 0;
}

async function readGreeting(socket: Socket): Promise<string> {
  let text = '';
  for await (const data of socket) {
    text += String(data);
    if (!'INFO'.startsWith(text.slice(0, 4))) break;
    if (text.includes('\n')) return text;
  }
  throw new Error('it does not greet as a NATS server');
}

/** The host is spelt as the client spells it, and an IPv6 address has no brackets. */
function splitServer(server: string): { host: string; port: number } {
  const { hostname, port } = new URL(`http://${server}`);
  return { host: hostname.replace(/^\[|\]$/g, ''), port: Number(port || 80) };
}

/** Some versions of Node's own check take an IPv6 address for a name. */
function isCertified(host: string, certificate: PeerCertificate): boolean {
  if (isIP(host) === 0) return checkServerIdentity(host, certificate) === undefined;
  return new X509Certificate(certificate.raw).checkIP(host) !== undefined;
}
