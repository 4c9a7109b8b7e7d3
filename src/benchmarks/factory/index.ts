// Production lines of ten kinds of station, with objects as messages and queues in the states. It stands for models as
// people usually write them, where many kinds take turns. docs/reference/models.md specifies it.
import { coupled, port, type Coupled, type Definition, type States } from 'warpdevs';
import { checkWhole } from '../checks.js';
import * as stations from './stations.js';

export const description = 'production lines of ten kinds of station, with object messages and queues';
export const params = { lines: 256 };
export const until = 2000;

const STATIONS_PER_LINE = 10;
const ports = { inputs: { repaired: port<stations.Part>() }, outputs: { repaired: port<stations.Part>() } };

/** Defines one line. `first` is the number of its first station, from which the stations' generators are seeded. */
function createLine(first: number): Coupled<typeof ports.inputs, typeof ports.outputs> {
  return coupled('Line', ports, (line) => {
    const supply = line.add('supply', stations.Supply, { index: first });
    const dispatcher = line.add('dispatcher', stations.Dispatcher);
    const lathe = line.add('lathe', stations.Lathe, { index: first + 2 });
    const mill = line.add('mill', stations.Mill, { index: first + 3 });
    const conveyor = line.add('conveyor', stations.Conveyor);
    const oven = line.add('oven', stations.Oven, { index: first + 5 });
    const inspector = line.add('inspector', stations.Inspector, { index: first + 6 });
    const repair = line.add('repair', stations.Repair, { index: first + 7 });
    const packer = line.add('packer', stations.Packer);
    const depot = line.add('depot', stations.Depot);
    line.connect(supply.out.out, dispatcher.in.in);
    line.connect(line.in.repaired, dispatcher.in.in);
    line.connect(dispatcher.out.small, lathe.in.in);
    line.connect(dispatcher.out.large, mill.in.in);
    line.connect(lathe.out.out, conveyor.in.in);
    line.connect(mill.out.out, conveyor.in.in);
    line.connect(conveyor.out.out, oven.in.in);
    line.connect(oven.out.out, inspector.in.in);
    line.connect(inspector.out.failed, repair.in.in);
    line.connect(inspector.out.passed, packer.in.in);
    line.connect(repair.out.out, line.out.repaired);
    line.connect(packer.out.out, depot.in.in);
  });
}

export function checkParams({ lines }: typeof params): void {
  checkWhole('lines', lines, 2, 100_000);
}

export default function factory(given: typeof params): Definition {
  return coupled('Factory', {}, (root) => {
    const lines = Array.from({ length: given.lines }, (_, index) =>
      root.add(`line${index}`, createLine(STATIONS_PER_LINE * index)),
    );
    lines.forEach((line, index) => root.connect(line.out.repaired, lines[(index + 1) % lines.length].in.repaired));
  });
}

export function summary(run: States): Record<string, number> {
  const totals = { shipped: 0, repairs: 0, flowTime: 0 };
  for (const depot of run.statesOf(stations.Depot)) {
    totals.shipped += depot.shipped;
    totals.repairs += depot.repairs;
    totals.flowTime += depot.flowTime;
  }
  return totals;
}
