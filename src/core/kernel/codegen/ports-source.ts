import { join, js, literal, type Code } from '../../code/builder.js';
import { refuse } from '../../field-types/refusals.js';
import type { Atomic } from '../../modelling/atomic.js';
import type { PortEntry, PortList } from '../../modelling/port-list.js';
import { bound } from './binding.js';
import { paramSource } from './cursor-source.js';
import type { Instrumentation } from './instrumentation.js';
import { given } from './runtime.js';

const OUTPUT = js`(firstOutput + port) | 0`;

/** Declares `inputs`, whose bags are views of the current model's messages. */
export function inputsSource(definition: Atomic): Code {
  const classes = [true, false].filter((numeric) =>
    definition.inputs.entries.some(({ port }) => port.type.isNumeric === numeric),
  );
  const makeBag = ({ port }: PortEntry): Code => js`(port) => new ${bagClass(port.type.isNumeric)}(port)`;
  return js`
    // The input ports. A bag stores nothing itself, and finds the messages of the current model among the kernel's.
    const locate = (bag, index) => {
      const input = (firstInput + bag.port) | 0;
      return index === 0 && ${bound.counts}[input] !== 0 ? input : ${bound.bags.locate}(input, index);
    };
    ${classes.map(bagSource)}
    ${portsSource(js`inputs`, 'input', definition, definition.inputs, makeBag)}`;
}

/** Declares `out`, whose functions route a message at once. */
export function outputsSource(definition: Atomic, { send }: Instrumentation): Code {
  const makeSender = ({ name, port }: PortEntry): Code =>
    port.type.isNumeric
      ? js`(port) => (value) => {
          if (typeof value !== 'number') ${refuse}('output', ${literal(name)}, 'a number', value);
          ${given.outgoingNumber}[0] = value; ${send(OUTPUT)}
          ${bound.sendNumber}(${OUTPUT});
        }`
      : js`(port) => (value) => {
          if (--${bound.inspection.skips} < 0) ${bound.inspection.inspect}(${OUTPUT}, value);
          ${send(OUTPUT)} ${bound.sendValue}(${OUTPUT}, value);
        }`;
  return js`
    // The output ports. Calling one puts the message into the bags of its receivers.
    ${portsSource(js`out`, 'output', definition, definition.outputs, makeSender)}`;
}

function bagClass(numeric: boolean): Code {
  return numeric ? js`NumberBag` : js`ValueBag`;
}

/** Iterators are made anew, so that loops can nest. Escape analysis removes them, but only if they are object literals. */
function bagSource(numeric: boolean): Code {
  const name = bagClass(numeric);
  return js`
    const next${name} = function () {
      const done = this.index >= this.bag.length;
      const value = done ? ${numeric ? 0 : js`undefined`} : this.bag.at(this.index++);
      return { value, done };
    };
    class ${name} {
      constructor(port) { Object.defineProperty(this, 'port', { value: port }); }
      get length() { return ${bound.counts}[(firstInput + this.port) | 0]; }
      at(index) { return ${numeric ? bound.bags.numbers : bound.values}[locate(this, index)]; }
      [Symbol.iterator]() { return { bag: this, index: 0, next: next${name} }; }
    }
    Object.setPrototypeOf(${name}.prototype, ${given.strictObject}('member of a bag', ['length', 'at(index)']));`;
}

/** `make` gives the code of a function from a port's number to what the model sees for that port. */
function portsSource(
  variable: Code,
  side: 'input' | 'output',
  { defaults }: Atomic,
  { entries }: PortList,
  make: (entry: PortEntry) => Code,
): Code {
  const param = (name: string): Code => js`(${paramSource(js`${bound}.`, Object.keys(defaults).indexOf(name))} | 0)`;
  const property = (entry: PortEntry, index: number): Code => {
    const define = (descriptor: Code): Code =>
      js`Object.defineProperty(${variable}, ${literal(entry.name)}, { enumerable: true, ${descriptor} });`;
    if (!entry.isArray) return define(js`value: (${make(entry)})(${entry.fixedOffset})`);
    const arrays = js`${given.portArrays}(${make(entry)})`;
    if (typeof entry.size === 'number') return define(js`value: ${arrays}(${entry.fixedOffset}, ${entry.size})`);
    const first = join([js`${entry.fixedOffset}`, ...entry.sizesBefore.map(param)], js` + `);
    return js`
      const ${variable}Arrays${index} = ${arrays};
      ${define(js`get() { return ${variable}Arrays${index}(${first}, ${param(entry.size)}); }`)}`;
  };
  return js`const ${variable} = ${given.strictObject}(${literal(side)}, ${literal(entries.map(({ name }) => name))});
    ${entries.map(property)}`;
}
