import type { TraceEvent } from '../kernel/observing/events.js';
import type { Format } from './tracer.js';
import { formatFields, formatName, formatTime, valueToText, fullPath, joinFields } from './value-text.js';

const TITLES: Record<TraceEvent['kind'], string> = {
  initial: 'INITIAL CONDITIONS',
  internal: 'INTERNAL TRANSITION',
  external: 'EXTERNAL TRANSITION',
  confluent: 'CONFLUENT TRANSITION',
  changed: 'USER CHANGE',
  added: 'INITIAL CONDITIONS',
  removed: 'REMOVAL',
};

/** Writes the verbose trace of PythonPDEVS, which is meant for people to read. */
export const verboseTracer: Format = (write, options) => {
  let root = '';
  let latest = -1;
  return {
    start(run) {
      root = run.root;
      latest = (run.saved as number | undefined) ?? -1;
    },
    event(event) {
      const { time, path, kind, inputs, outputs, shape, next } = event;
      if (time !== latest) write(`\n__  Current Time: ${formatTime(time, 2).padStart(10)} ${'_'.repeat(42)} \n\n`);
      latest = time;
      const title = `\n\t${TITLES[kind]} in model <${fullPath(root, path)}>\n`;
      if (kind === 'removed') return write(`${title}\n`);
      const state = `\t\t${shape === undefined ? 'New' : 'Initial'} State: ${joinFields(formatFields(event, options))}\n`;
      const schedule = `\t\tNext scheduled internal transition at time ${formatTime(next, 2)}\n`;
      write(`${title}${formatPorts('Input', inputs)}${state}${formatPorts('Output', outputs)}${schedule}\n`);
    },
    save: () => latest,
  };
};

function formatPorts(side: string, ports: TraceEvent['inputs']): string {
  const entries = Object.entries(ports).map(
    ([name, messages]) =>
      `\t\t\tport <${formatName(name)}>:\n${messages.map((message) => `\t\t\t\t${valueToText(message)}\n`).join('')}`,
  );
  return entries.length === 0 ? '' : `\t\t${side} Port Configuration:\n${entries.join('')}`;
}
