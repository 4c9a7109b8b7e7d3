import type { MessagePort } from 'node:worker_threads';
import { setImmediate } from 'node:timers/promises';
import { divertPrinting } from '../../files/writing/printing.js';
import type { Frame, FromSession, ToSession } from './messages.js';

/**
 * Without the Governor, a run may be this many frames ahead of the server. This bounds the memory of frames in transit.
 */
const FRAMES_IN_FLIGHT = 4;
const MAX_PRINTED = 1 << 15;
const HEARTBEAT_MS = 100;

/**
 * A session's end of its connection with the server. It numbers the frames, and the server acknowledges each with a
 * `release`, which gives the flow control. It also captures what the model prints.
 */
export class ServerConnection {
  private readonly inbox: Exclude<ToSession, { type: 'release' }>[] = [];
  private published = 0;
  private released = 0;
  private printed = '';
  private hasPrinted = false;
  private wake: (() => void) | undefined = undefined;

  /** The supervisor ends the run if the counter in `heartbeat` stays the same for too long. */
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

  /** Whether the run must wait for the server. A run that the Governor holds may have no frame unacknowledged. */
  isAhead(isHeld: boolean): boolean {
    return this.published - this.released > (isHeld ? 0 : FRAMES_IN_FLIGHT);
  }

  takeMessages(): ServerConnection['inbox'] {
    return this.inbox.splice(0);
  }

  /**
   * Buffers are copied, never transferred: once a thread has transferred one, V8 checks every typed array in that
   * thread for detachment, which slows a run by a quarter.
   */
  send(message: FromSession): void {
    this.port.postMessage(message);
  }

  /** Sends a frame, and then yields to the event loop. A run at full speed would otherwise never receive a message. */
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

  /** Waits for a message from the server, or until the time is up. */
  async wait(mostMs = HEARTBEAT_MS): Promise<void> {
    this.beat();
    if (this.inbox.length > 0) return;
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => (timer = setTimeout((this.wake = resolve), mostMs)));
    clearTimeout(timer);
  }
}
