// The ten stations of a production line. Each is a definition of its own, even where two are alike, because the
// benchmark measures a model with many kinds.
import { atomic, field, KEEP_SCHEDULE, port, type Self } from 'warpdevs';
import { draw, seedLehmer } from '../lehmer.js';

export interface Part {
  readonly id: number;
  readonly born: number;
  readonly size: number;
  readonly repairs: number;
}

export interface Crate {
  readonly parts: Part[];
}

const BATCH = 4;
const CRATE = 3;
const CONVEYOR_DELAY = 3;

const inputs = { in: port<Part>() };
const outputs = { out: port<Part>() };
const queue = field.value<Part[]>(() => []);
/** What the stations with random service times have in common. */
const machine = {
  params: { index: 0 },
  inputs,
  init: (s: { readonly index: number; lehmer: number }): void => seedLehmer(s, s.index),
};

/** Removes the first `count` parts. Unlike `splice` or a new array, this allocates nothing. */
function drop(parts: Part[], count: number): void {
  for (let dropped = 0; dropped < count; dropped++) parts.shift();
}

function planPart(s: Self<typeof Supply>): void {
  s.gap = 0.5 + draw(s);
  s.size = 1 + Math.floor(3 * draw(s));
}

export const Supply = atomic({
  name: 'Supply',
  params: { index: 0 },
  outputs,
  state: { made: 0, gap: 0, size: 0, lehmer: field.int32() },
  init(s) {
    seedLehmer(s, s.index);
    planPart(s);
  },
  timeAdvance: (s) => s.gap,
  output: (s, out) => out.out({ id: s.made, born: s.time, size: s.size, repairs: 0 }),
  internal(s) {
    s.made++;
    planPart(s);
  },
});

export const Dispatcher = atomic({
  name: 'Dispatcher',
  inputs,
  outputs: { small: port<Part>(), large: port<Part>() },
  state: { queue },
  timeAdvance: (s) => (s.queue.length > 0 ? 0 : Infinity),
  output(s, out) {
    for (const part of s.queue) {
      if (part.size < 3) out.small(part);
      else out.large(part);
    }
  },
  internal(s) {
    drop(s.queue, s.queue.length);
  },
  external(s, inputs) {
    for (const part of inputs.in) s.queue.push(part);
  },
});

export const Lathe = atomic({
  ...machine,
  name: 'Lathe',
  outputs,
  state: { queue, service: 0, lehmer: field.int32() },
  timeAdvance: (s) => (s.queue.length > 0 ? s.service : Infinity),
  output: (s, out) => out.out(s.queue[0]),
  internal(s) {
    s.queue.shift();
    if (s.queue.length > 0) s.service = 0.5 + draw(s);
  },
  external(s, inputs) {
    const busy = s.queue.length > 0;
    for (const part of inputs.in) s.queue.push(part);
    if (busy) return KEEP_SCHEDULE;
    s.service = 0.5 + draw(s);
  },
});

/** Inserts a part so that the oldest comes first, but never ahead of the part in service. */
function insertByAge(parts: Part[], part: Part): void {
  let place = parts.push(part) - 1;
  for (; place > 1 && parts[place - 1].born > part.born; place--) parts[place] = parts[place - 1];
  parts[place] = part;
}

export const Mill = atomic({
  ...machine,
  name: 'Mill',
  outputs,
  state: { queue, service: 0, lehmer: field.int32() },
  timeAdvance: (s) => (s.queue.length > 0 ? s.service : Infinity),
  output: (s, out) => out.out(s.queue[0]),
  internal(s) {
    s.queue.shift();
    if (s.queue.length > 0) s.service = 1.5 + 1.5 * draw(s);
  },
  external(s, inputs) {
    const busy = s.queue.length > 0;
    for (const part of inputs.in) insertByAge(s.queue, part);
    if (busy) return KEEP_SCHEDULE;
    s.service = 1.5 + 1.5 * draw(s);
  },
});

export const Conveyor = atomic({
  name: 'Conveyor',
  inputs,
  outputs,
  state: { belt: field.value<{ due: number; part: Part }[]>(() => []) },
  timeAdvance: (s) => (s.belt.length > 0 ? Math.max(0, s.belt[0].due - s.time) : Infinity),
  output: (s, out) => out.out(s.belt[0].part),
  internal(s) {
    s.belt.shift();
  },
  external(s, inputs) {
    for (const part of inputs.in) s.belt.push({ due: s.time + CONVEYOR_DELAY, part });
  },
});

export const Oven = atomic({
  ...machine,
  name: 'Oven',
  outputs,
  state: { queue, service: 0, lehmer: field.int32() },
  timeAdvance: (s) => (s.queue.length >= BATCH ? s.service : Infinity),
  output(s, out) {
    for (let place = 0; place < BATCH; place++) out.out(s.queue[place]);
  },
  internal(s) {
    drop(s.queue, BATCH);
    if (s.queue.length >= BATCH) s.service = 2 + 2 * draw(s);
  },
  external(s, inputs) {
    const busy = s.queue.length >= BATCH;
    for (const part of inputs.in) s.queue.push(part);
    if (busy) return KEEP_SCHEDULE;
    if (s.queue.length >= BATCH) s.service = 2 + 2 * draw(s);
  },
});

function startInspection(s: Self<typeof Inspector>): void {
  s.service = 0.3 + 0.6 * draw(s);
  s.faulty = draw(s) < 0.1;
}

export const Inspector = atomic({
  ...machine,
  name: 'Inspector',
  outputs: { passed: port<Part>(), failed: port<Part>() },
  state: { queue, service: 0, faulty: false, lehmer: field.int32() },
  timeAdvance: (s) => (s.queue.length > 0 ? s.service : Infinity),
  output: (s, out) => (s.faulty ? out.failed(s.queue[0]) : out.passed(s.queue[0])),
  internal(s) {
    s.queue.shift();
    if (s.queue.length > 0) startInspection(s);
  },
  external(s, inputs) {
    const busy = s.queue.length > 0;
    for (const part of inputs.in) s.queue.push(part);
    if (busy) return KEEP_SCHEDULE;
    startInspection(s);
  },
});

export const Repair = atomic({
  ...machine,
  name: 'Repair',
  outputs,
  state: { queue, service: 0, lehmer: field.int32() },
  timeAdvance: (s) => (s.queue.length > 0 ? s.service : Infinity),
  output(s, out) {
    const { id, born, size, repairs } = s.queue[0];
    out.out({ id, born, size, repairs: repairs + 1 });
  },
  internal(s) {
    s.queue.shift();
    if (s.queue.length > 0) s.service = 2 + 4 * draw(s);
  },
  external(s, inputs) {
    const busy = s.queue.length > 0;
    for (const part of inputs.in) s.queue.push(part);
    if (busy) return KEEP_SCHEDULE;
    s.service = 2 + 4 * draw(s);
  },
});

export const Packer = atomic({
  name: 'Packer',
  inputs,
  outputs: { out: port<Crate>() },
  state: { queue },
  timeAdvance: (s) => (s.queue.length >= CRATE ? 0 : Infinity),
  output: (s, out) => out.out({ parts: s.queue.slice(0, CRATE) }),
  internal(s) {
    drop(s.queue, CRATE);
  },
  external(s, inputs) {
    for (const part of inputs.in) s.queue.push(part);
  },
});

export const Depot = atomic({
  name: 'Depot',
  inputs: { in: port<Crate>() },
  state: { shipped: 0, repairs: 0, flowTime: 0 },
  external(s, inputs) {
    for (const crate of inputs.in) {
      for (const part of crate.parts) {
        s.shipped++;
        s.repairs += part.repairs;
        s.flowTime += s.time - part.born;
      }
    }
  },
});
