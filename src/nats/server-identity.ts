// Checks that a server's TLS certificate is for the host that the client connects to. The NATS client passes a host
// name on to Node, but never an IP address, and Node would then check the certificate against "localhost".
import { X509Certificate } from 'node:crypto';
import { createConnection, isIP, type Socket } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';

/** The options of `tls.connect`, which Node passes to the check as `this`. */
interface Handshake {
  readonly servername?: string;
  readonly socket?: Socket;
}

export type IdentityCheck = (this: Handshake, name: string, certificate: PeerCertificate) => Error | undefined;

/**
 * Returns a `checkServerIdentity` function for Node. A server that the user listed needs a certificate for its host in
 * that list. A server that the other servers announced needs one for the announced host, or for any listed host.
 *
 * `dialled` returns the `host:port` that the client is trying. That is unknown before the first connection, but until
 * then the client tries only listed servers.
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

/**
 * Whether the first of the servers to answer supports TLS. A server says so in the `INFO` line that it sends a new
 * client.
 */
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

/** Whether the host in `host:port` is an IP address. */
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

/** Splits `host:port`. The host is normalised as the client does it, and an IPv6 address loses its brackets. */
function splitServer(server: string): { host: string; port: number } {
  const { hostname, port } = new URL(`http://${server}`);
  return { host: hostname.replace(/^\[|\]$/g, ''), port: Number(port || 80) };
}

/**
 * IP addresses are checked separately, since some versions of Node's own check take an IPv6 address for a host name.
 */
function isCertified(host: string, certificate: PeerCertificate): boolean {
  if (isIP(host) === 0) return checkServerIdentity(host, certificate) === undefined;
  return new X509Certificate(certificate.raw).checkIP(host) !== undefined;
}
