import type { TraceEvent } from '../../core/kernel/observing/events.js';
import { fullPath, joinFields, spell, spellFields, spellName, spellTime } from './spelling.js';
import type { Format } from './tracer.js';

const TITLES: Record<TraceEvent['kind'], string> = {
  initial: 'INITIAL CONDITIONS',
  internal: 'INTERNAL TRANSITION',
  external: 'EXTERNAL TRANSITION',
  confluent: 'CONFLUENT TRANSITION',
  changed: 'USER CHANGE',
  added: 'INITIAL CONDITIONS',
  removed: 'REMOVAL',
};

/** PythonPDEVS's text for people. */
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
      if (time !== latest) write(`\n__  Current Time: ${spellTime(time, 2).padStart(10)} ${'_'.repeat(42)} \n\n`);
      latest = time;
      const title = `\n\t${TITLES[kind]} in model <${fullPath(root, path)}>\n`;
      if (kind === 'removed') return write(`${title}\n`);
      const state = `\t\t${shape === undefined ? 'New' : 'Initial'} State: ${joinFields(spellFields(event, options))}\n`;
      const schedule = `\t\tNext scheduled internal transition at time ${spellTime(next, 2)}\n`;
      write(`${title}${spellPorts('Input', inputs)}${state}${spellPorts('Output', outputs)}${schedule}\n`);
    },
    save: () => latest,
  };
};

function spellPorts(side: string, ports: TraceEvent['inputs']): string {
  const entries = Object.entries(ports).map(
    ([name, messages]) =>
      `\t\t\tport <${spellName(name)}>:\n${messages.map((message) => `\t\t\t\t${spell(message)}\n`).join('')}`,
  );
  return entries.length === 0 ? '' : `\t\t${side} Port Configuration:\n${entries.join('')}`;
}
