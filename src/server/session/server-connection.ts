import type { MessagePort } from 'node:worker_threads';
import { setImmediate } from 'node:timers/promises';
import { divertPrinting } from '../../files/writing/printing.js';
import type { Frame, FromSession, ToSession } from './messages.js';

/** Without the Governor, a run may be this many frames ahead of the server. It bounds what waits in between. */
const FRAMES_IN_FLIGHT = 4;
const MAX_PRINTED = 1 << 15;
const HEARTBEAT_MS = 100;

/** A session's end of its connection with the server. */
export class ServerConnection {
  private readonly inbox: Exclude<ToSession, { type: 'release' }>[] = [];
  private published = 0;
  private released = 0;
  private printed = '';
  private hasPrinted = false;
  private wake: (() => void) | undefined = undefined;

  /** The supervisor ends the run if `heartbeat` stays the same for too long. */
  constructor(
    private readonly port: MessagePort,
    private readonly heartbeat: Int32Array,
  ) {
    port.on('message', (message: ToSession) => {
      if (message.type === 'release') this.released = message.sequence;
      else this.inbox.push(message);
      this.wake?.();
    });
    divertPrinting(([, text]) => {
      this.printed += typeof text === 'string' ? text : Buffer.from(text).toString();
      if (this.printed.length > 2 * MAX_PRINTED) this.printed = this.printed.slice(-MAX_PRINTED);
      return (this.hasPrinted = true);
    });
  }

  isAhead(isHeld: boolean): boolean {
    return this.published - this.released > (isHeld ? 0 : FRAMES_IN_FLIGHT);
  }

  takeMessages(): ServerConnection['inbox'] {
    return this.inbox.splice(0);
  }

  /** It copies. Once a thread has transferred a buffer, V8 checks every typed array there, which slows a run by a quarter. */
  send(message: FromSession): void {
    this.port.postMessage(message);
  }

  /** It also lets mail in, which a run at full speed would never do otherwise. */
  async publish(frame: Frame): Promise<void> {
    const printed = this.hasPrinted ? this.printed.slice(-MAX_PRINTED) : frame.printed;
    this.hasPrinted = false;
    this.send({ type: 'frame', sequence: ++this.published, frame: { ...frame, printed } });
    this.beat();
    await setImmediate();
  }

  beat(): void {
    Atomics.add(this.heartbeat, 0, 1);
  }

  /** Waits for a word from the server, but never for long. */
  async wait(mostMs = HEARTBEAT_MS): Promise<void> {
    this.beat();
    if (this.inbox.length > 0) return;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), mostMs)));
    clearTimeout(timer);
  }
}
