import type { Atomic } from '../../modelling/atomic.js';
import type { PortEntry, PortList } from '../../modelling/port-list.js';
import { literal, paramSource } from './cursor-source.js';
import type { Instrumentation } from './instrumentation.js';

/** Declares `inputs`, whose bags are views of the mail of the current model. */
export function inputsSource(definition: Atomic): string {
  const classes = [true, false].filter((numeric) =>
    definition.inputs.entries.some(({ port }) => port.type.isNumeric === numeric),
  );
  return `
    const locate = (bag, index) => {
      const input = (firstInput + bag.port) | 0;
      return index === 0 && bound.counts[input] !== 0 ? input : bound.bags.locate(input, index);
    };
    ${classes.map(bagSource).join('')}
    ${portsSource('inputs', 'input', definition, definition.inputs, ({ port }) => `(port) => new ${bagClass(port.type.isNumeric)}(port)`)}`;
}

/** Declares `out`, whose functions route a message at once. */
export function outputsSource(definition: Atomic, { send }: Instrumentation): string {
  const count = send === '' ? '' : `const output = (firstOutput + port) | 0; ${send}`;
  const sender = ({ name, port }: PortEntry): string =>
    port.type.isNumeric
      ? `(port) => (value) => {
          if (typeof value !== 'number') refuse('output', ${literal(name)}, 'a number', value);
          outgoingNumber[0] = value; ${count}
          bound.sendNumber((firstOutput + port) | 0);
        }`
      : `(port) => (value) => {
          if (--bound.inspection.skips < 0) bound.inspection.inspect((firstOutput + port) | 0, value);
          ${count} bound.sendValue((firstOutput + port) | 0, value);
        }`;
  return portsSource('out', 'output', definition, definition.outputs, sender);
}

function bagClass(numeric: boolean): string {
  return numeric ? 'NumberBag' : 'ValueBag';
}

/** Iterators are made anew, so loops can nest. Escape analysis removes them, but only if they are object literals. */
function bagSource(numeric: boolean): string {
  const name = bagClass(numeric);
  return `
    const next${name} = function () {
      const done = this.index >= this.bag.length;
      const value = done ? ${numeric ? 0 : undefined} : this.bag.at(this.index++);
      return { value, done };
    };
    class ${name} {
      constructor(port) { Object.defineProperty(this, 'port', { value: port }); }
      get length() { return bound.counts[(firstInput + this.port) | 0]; }
      at(index) { return bound.${numeric ? 'bags.numbers' : 'values'}[locate(this, index)]; }
      [Symbol.iterator]() { return { bag: this, index: 0, next: next${name} }; }
    }
    Object.setPrototypeOf(${name}.prototype, strictObject('member of a bag', ['length', 'at(index)']));`;
}

/** `maker` gives the source of a function from a port's number to what the model sees for that port. */
function portsSource(
  variable: string,
  subject: string,
  { defaults }: Atomic,
  { entries }: PortList,
  maker: (entry: PortEntry) => string,
): string {
  const param = (name: string): string => `(${paramSource('bound.', Object.keys(defaults).indexOf(name))} | 0)`;
  const property = (entry: PortEntry, index: number): string => {
    const define = (descriptor: string): string =>
      `Object.defineProperty(${variable}, ${literal(entry.name)}, { enumerable: true, ${descriptor} });`;
    if (!entry.isArray) return define(`value: (${maker(entry)})(${entry.fixedOffset})`);
    const arrays = `portArrays(${maker(entry)})`;
    if (typeof entry.size === 'number') return define(`value: ${arrays}(${entry.fixedOffset}, ${entry.size})`);
    const first = [entry.fixedOffset, ...entry.sizesBefore.map(param)].join(' + ');
    return `
      const ${variable}Arrays${index} = ${arrays};
      ${define(`get() { return ${variable}Arrays${index}(${first}, ${param(entry.size)}); }`)}`;
  };
  return `
    const ${variable} = strictObject(${literal(subject)}, ${literal(entries.map(({ name }) => name))});
    ${entries.map(property).join('\n')}`;
}
