import { setOwn } from '../../copying/graph/decompose.js';
import type { Atomic } from '../../modelling/atomic.js';
import { fieldType } from '../../modelling/fields.js';
import type { ModelNode } from '../../structure/model-node.js';
import type { PathPatterns } from '../../structure/path-patterns.js';
import type { KernelData } from '../kernel-data.js';
import { DEFERRED } from '../state/step-state.js';
import type { VirtualTime } from '../virtual-time.js';
import type { ModelShape, ObservedEvent, TraceEvent } from './events.js';

type Details = Pick<TraceEvent, 'time' | 'step' | 'path' | 'kind'> & Partial<TraceEvent>;

/** An event with the model's state as it is now. */
export function stateEvent({ network, tables, state }: KernelData, model: number, details: Details): ObservedEvent {
  const { time, step, path, kind, inputs = {}, outputs = {} } = details;
  const { fields, types, columns } = tables[network.modelTable.kindOf[model]];
  const row = network.modelTable.rowOf[model];
  const values = {};
  types.forEach(({ shape, plainValue, tracedValue = plainValue }, index) => {
    if (shape !== undefined) setOwn(values, fields[index].name, tracedValue(columns[index], row));
  });
  const next = state.timeNext[model] === DEFERRED ? time : state.timeNext[model];
  const event: TraceEvent = { time, step, path, kind, inputs, outputs, state: values, next };
  const isFirst = kind === 'initial' || kind === 'added';
  return {
    order: network.orderOf(model),
    event: isFirst ? { ...event, shape: shapeOf(network.nodeOf(model)) } : event,
  };
}

export interface EventPage {
  readonly observedEvents: ObservedEvent[];
  /** The order of the last model that was looked at, or Infinity if none is left. */
  readonly lastOrder: number;
}

const MODELS_PER_PAGE = 1 << 14;

/** One page of `initial` events, for the kernel's models that come after `after` in the order of creation. */
export function initialEvents(kernel: KernelData, patterns: PathPatterns, after: number, now: VirtualTime): EventPage {
  const { network } = kernel;
  const models = network.existing(kernel.models);
  const first = models.findIndex((model) => network.orderOf(model) > after);
  const observedEvents: ObservedEvent[] = [];
  for (const model of first < 0 ? [] : models.subarray(first, first + MODELS_PER_PAGE)) {
    const path = network.pathOf(model);
    if (patterns.matches(path)) observedEvents.push(stateEvent(kernel, model, { ...now, path, kind: 'initial' }));
  }
  const isLast = first < 0 || first + MODELS_PER_PAGE >= models.length;
  return { observedEvents, lastOrder: isLast ? Infinity : network.orderOf(models[first + MODELS_PER_PAGE - 1]) };
}

/** The shapes are cached by the object of parameters, which the models of a batch share. */
const shapes = new WeakMap<object, ModelShape>();

function shapeOf(node: ModelNode): ModelShape {
  const known = shapes.get(node.params);
  if (known !== undefined) return known;
  const { name, fields } = node.definition as Atomic;
  const [inputs, outputs] = [true, false].map((isInput) =>
    node.portNodes(isInput).map(({ label, port }) => ({ name: label, isNumeric: port.type.isNumeric })),
  );
  const shape: ModelShape = {
    definition: name,
    params: Object.fromEntries(
      Object.entries(node.params).filter(([, value]) => Object(value) !== value && typeof value !== 'symbol'),
    ),
    inputs,
    outputs,
    fields: fields.flatMap(({ name, storage }) => {
      const { shape } = fieldType(storage);
      return shape === undefined ? [] : { name, ...shape };
    }),
  };
  shapes.set(node.params, shape);
  return shape;
}
