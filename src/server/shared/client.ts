// The client of the HTTP API. It runs in the page and in `warpdevs submit`.
import type { ExportedModel } from './editor-protocol.js';
import { HttpError } from './http-error.js';
import type { Catalogue, ModelDescription } from './protocol.js';
import { MSGPACK, pack, unpack } from './wire.js';

/**
 * The server closes the connection on a body that is too large, and its reason may be lost with that. So the client
 * asks whether there is room before it sends more than this.
 */
const MAX_UNANNOUNCED_BYTES = 16_000;

/** Calls the routes under `/api` with a token, and with msgpack bodies. */
export class Client {
  constructor(
    readonly origin: string,
    readonly token: string,
  ) {}

  catalogue(): Promise<Catalogue> {
    return this.call('GET', 'catalogue');
  }

  describe(model: string): Promise<ModelDescription> {
    return this.call('POST', 'describe', { name: model });
  }

  /** Lists the models that a file of code exports. The server runs the file to find them. */
  exportsOf(name: string): Promise<ExportedModel[]> {
    return this.call('POST', 'editor/exports', { name });
  }

  async call<Answer>(method: 'GET' | 'POST' | 'DELETE', path: string, body?: object): Promise<Answer> {
    return unpack(await this.download(method, path, body)) as Answer;
  }

  /**
   * Returns the raw answer. It throws an `HttpError` if the server refuses, and another error if it cannot be reached.
   */
  async download(method: string, path: string, body?: object): Promise<ArrayBuffer> {
    const content = body && pack(body);
    if (content && content.length > MAX_UNANNOUNCED_BYTES) await this.call('POST', 'room', { bytes: content.length });
    const response = await fetch(`${this.origin}/api/${path}`, {
      method,
      headers: { authorization: `Bearer ${this.token}`, ...(body && { 'content-type': MSGPACK }) },
      body: content,
      redirect: 'error',
    });
    if (!response.ok) throw new HttpError(response.status, (await response.text()).slice(0, 2000));
    return response.arrayBuffer();
  }
}
