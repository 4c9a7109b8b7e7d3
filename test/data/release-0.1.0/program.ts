// A program that was written against this release, and must always compile. It is never run.
// Its exports are the package's, and instances of the generic types, whose members show only with type arguments.
import { atomic, coupled, field, KEEP_SCHEDULE, port, Simulation, type Bag, type Builder } from 'warpdevs';
import type { Atomic, Changes, Component, Coupled, Field, Port, PortArray, Source, Target } from 'warpdevs';
import type { Interrupt, Scheduler, StateOf, Tracer } from 'warpdevs';
import { cellSpace, readCells, type Cell, type PortsOf } from 'warpdevs/cells';
import { checkpointFolder, traceFile } from 'warpdevs/files';
import { Collector, Generator, scriptOf, Server, serverOf, Tally, TimeWeightedTally } from 'warpdevs/library';
import type { Duration, Job } from 'warpdevs/library';
import { ParallelSimulation, VirtualCluster, type Allocator, type Relocator } from 'warpdevs/parallel';

export * as warpdevs from 'warpdevs';
export * as cells from 'warpdevs/cells';
export * as files from 'warpdevs/files';
export * as library from 'warpdevs/library';
export * as parallel from 'warpdevs/parallel';

const params = { mean: 1, size: 2, label: 'a' };
const inputs = { job: port<Job>(), ticks: port.array(port.number(), 'size') };
const outputs = { job: port<Job>({ copy: (job) => ({ ...job }) }), links: port.array(port<string>(), 2) };
const state = {
  left: Infinity,
  isOn: false,
  text: '',
  count: field.int32(),
  phase: field.oneOf('idle', 'busy'),
  rng: field.random(),
  queue: field.value<Job[]>(() => [], { copy: (jobs) => [...jobs], equals: (a, b) => a.length === b.length }),
};

const Station = atomic({
  ...{ name: 'Station', params, inputs, outputs, state },
  init: (s) => void (s.left = s.rng.exponential(s.mean)),
  timeAdvance: (s) => s.left + s.time + s.path.length,
  output: (s, out) => void [out.job(s.queue[0]), out.links[0](s.label)],
  internal(s) {
    [s.isOn, s.text, s.count, s.phase, s.queue] = [true, 'b', 1, 'busy', []];
  },
  external(s, bags, elapsed) {
    s.queue.push(...bags.job);
    s.left -= elapsed + bags.ticks[0].at(0);
    if (s.isOn) return KEEP_SCHEDULE;
  },
  confluent: () => KEEP_SCHEDULE,
  restructure: (_s, changes) => changes.resize('size', 3),
});

const ports = { inputs: { job: port<Job>() }, outputs: { job: port<Job>() } };
const Line = coupled('Line', ports, (line) => {
  const [first, second] = [line.add('first', Station, { mean: 2 }), line.add('second', Server, { channels: 2 })];
  line.connect(line.in.job, first.in.job);
  line.connect(first.out.job, second.in.arrive);
  line.connect(second.out.depart, first.in.ticks[0], (job) => job.id);
  line.connect(second.out.depart, line.out.job);
  line.onRequest<string>((name, editor) => editor.connect(editor.add(name, Generator).out.job, first.in.job));
});

const cellPorts = { heat: { port: port.number(), cells: [[0, 0]] } };
const Plate = cellSpace({
  ...{ name: 'Plate', shape: [2, 2], values: { degrees: 20 }, state, inputs: cellPorts, outputs: cellPorts },
  rule(cell) {
    cell.next.degrees = cell.state.left = cell.degrees.sum();
    cell.send.heat(cell.coordinate(0));
    return 1;
  },
  onInput: (cell, bags) => void (cell.next.degrees = bags.heat.at(0)),
});

// What a program implements itself needs no more than this.
const scheduler: Scheduler = { start: () => ({ update() {}, peek: () => -1, take: () => 0 }) };
const tracer: Tracer = { event() {} };
const interrupts: Interrupt[] = [{ time: 1, path: '', input: 'job', value: 1 }];
const allocator: Allocator = () => [0];
const relocator: Relocator = () => undefined;
const tracers = [tracer, traceFile(() => tracer, 'own.txt')];
const simulation = new Simulation(Line, { scheduler, tracers, interrupts, checkpoints: checkpointFolder('saved') });
simulation.realTime({ clock: { nowMs: () => 0, schedule: () => () => undefined } });
readCells(new VirtualCluster(Plate, { allocator, relocator }), '');
void ParallelSimulation.start('line.ts', { allocator: [{ path: '', worker: 0 }] });
void ParallelSimulation.start('line.ts', { relocator: [{ time: 1, path: '', worker: 0 }] });

export const instances = {
  atomic: atomic<typeof params, typeof inputs, typeof outputs, typeof state>,
  coupled: coupled<typeof ports.inputs, typeof ports.outputs>,
  cellSpace: cellSpace<{ degrees: number }, typeof state, typeof cellPorts, typeof cellPorts>,
  port: port<Job>,
  value: field.value<Job>,
  script: scriptOf<string>(),
  server: serverOf<string>(),
  stateOf: simulation.stateOf('first', Station),
  statesOf: simulation.statesOf(Station),
};

export interface Instances {
  atomic: Atomic<typeof params, typeof inputs, typeof outputs, typeof state>;
  bag: Bag<Job>;
  builder: Builder<typeof inputs, typeof outputs>;
  cell: Cell<{ degrees: number }, typeof state, typeof cellPorts>;
  cellPorts: PortsOf<typeof cellPorts>;
  changes: Changes<typeof params>;
  component: Component<typeof Station>;
  coupled: Coupled<typeof inputs, typeof outputs>;
  duration: Duration<Job>;
  ends: [Source<Job>, Target<Job>, Port<Job>, PortArray<Job>, Field<Job>];
}

// The fields that the manual lists. The others may differ between versions.
type Statistics = 'count' | 'mean' | 'variance' | 'min' | 'max';
export declare const fields: {
  collector: Pick<StateOf<typeof Collector>, Statistics | 'kept'>;
  generator: Pick<StateOf<typeof Generator>, 'sent'>;
  script: Pick<StateOf<ReturnType<typeof scriptOf<string>>>, 'sent'>;
  server: Pick<StateOf<typeof Server>, 'served' | 'rejected' | 'waiting'>;
  tally: Pick<StateOf<typeof Tally>, Statistics>;
  timeWeightedTally: Pick<StateOf<typeof TimeWeightedTally>, 'level'>;
};
