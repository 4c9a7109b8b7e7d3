// Gathers the code that is generated on this thread and on the worker threads that it starts. A thread inherits the
// environment data of its parent, which tells it to send its code on a broadcast channel.
import { getEnvironmentData, receiveMessageOnPort, setEnvironmentData, type MessagePort } from 'node:worker_threads';
import { setCodeListener, type GeneratedCode } from '../../core/code/evaluate.js';

const CHANNEL = 'warpdevs generated code';

/** All threads generate the same code for a kind, and give it the same key. */
type Entry = readonly [key: string, code: GeneratedCode];

/** Starts gathering. The function that it returns stops that, and gives each piece of code once. */
export function gatherCode(): () => GeneratedCode[] {
  const pieces = new Map<string, GeneratedCode>();
  const add = (entry: Entry): void => void pieces.set(...entry);
  const channel = new BroadcastChannel(CHANNEL);
  channel.onmessage = (event): void => add((event as { data: Entry }).data);
  channel.unref();
  setEnvironmentData(CHANNEL, true);
  listen(add);
  return () => {
    setCodeListener(undefined);
    setEnvironmentData(CHANNEL, false);
    // Node takes a channel here too, though its types do not say so.
    const receive = (): { message: unknown } | undefined => receiveMessageOnPort(channel as unknown as MessagePort);
    for (let next = receive(); next !== undefined; next = receive()) add(next.message as Entry);
    channel.close();
    return [...pieces.values()];
  };
}

/** Makes a worker thread send its code, if the thread that started it is gathering. */
export function relayCode(): void {
  if (getEnvironmentData(CHANNEL) !== true) return;
  const channel = new BroadcastChannel(CHANNEL);
  channel.unref();
  listen((entry) => channel.postMessage(entry));
}

function listen(onEntry: (entry: Entry) => void): void {
  // Two kinds may have the same name and the same code. They are told apart by the order in which they are compiled.
  const ownersByText = new Map<string, unknown[]>();
  setCodeListener((code, owner) => {
    const text = JSON.stringify(code);
    const owners = ownersByText.get(text) ?? [];
    if (owners.includes(owner)) return;
    ownersByText.set(text, [...owners, owner]);
    onEntry([`${owners.length} ${text}`, code]);
  });
}
