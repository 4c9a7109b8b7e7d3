import type { TraceEvent } from '../kernel/observing/events.js';
import { escapeEscapes, escapeXml, fitForXml } from './escaping.js';
import type { Format } from './tracer.js';
import { formatFields, formatTime, valueToText, fullPath, joinFields } from './value-text.js';

const XML_NAME = /^(?!xml)[a-z_][\w.-]*$/i;

/** Writes PythonPDEVS's XML. Its viewers know only the kinds EX and IN, so a confluent transition is one of each. */
export const xmlTracer: Format = (write, options) => {
  let root = '';
  return {
    start(run) {
      root = run.root;
      if (run.saved === undefined) write('<?xml version="1.0"?>\n<trace>\n');
    },
    event(event) {
      const { time, path, kind, inputs, outputs } = event;
      if (kind === 'removed') return;
      const head = `<event>\n<model>${escapeXml(fullPath(root, path))}</model>\n<time>${formatTime(time, 1)}</time>\n`;
      const fields = formatFields(event, options);
      const text = fitForXml(joinFields(fields)).replaceAll(']]>', ']]]]><![CDATA[>');
      const tail = `<state>\n${fields.map(formatElement).join('')}<![CDATA[${text}]]>\n</state>\n</event>\n`;
      if (kind !== 'internal') write(`${head}<kind>EX</kind>\n${formatPorts('I', inputs)}${tail}`);
      if (kind === 'internal' || kind === 'confluent') {
        write(`${head}<kind>IN</kind>\n${formatPorts('O', outputs)}${tail}`);
      }
    },
    save: () => true,
    close: () => write('</trace>\n'),
  };
};

function formatElement([name, text]: readonly [string, string]): string {
  return XML_NAME.test(name)
    ? `<${name}>${escapeXml(text)}</${name}>`
    : `<field name="${escapeXml(escapeEscapes(name))}">${escapeXml(text)}</field>`;
}

function formatPorts(category: string, ports: TraceEvent['inputs']): string {
  const formatMessage = (message: unknown): string => `<message>${escapeXml(valueToText(message))}</message>\n`;
  const formatPort = ([name, messages]: [string, readonly unknown[]]): string =>
    `<port name="${escapeXml(escapeEscapes(name))}" category="${category}">\n${messages.map(formatMessage).join('')}</port>\n`;
  return Object.entries(ports).map(formatPort).join('');
}
