// City traffic, after the city layout model in Van Tendeloo's "Activity-aware DEVS simulation" (2014). Cars drive from
// homes to offices on one-way roads, so the load moves from some districts to others during a run. A road is a row of
// segments, and a car asks the next segment for room before it enters. docs/reference/models.md specifies it.
import {
  coupled,
  type Builder,
  type Component,
  type Coupled,
  type Definition,
  type Port,
  type Source,
  type States,
  type Target,
} from 'warpdevs';
import { checkWhole } from '../checks.js';
import { Home, Office } from './buildings.js';
import { Intersection } from './intersection.js';
import { acknowledgementPort, carPort, queryPort } from './messages.js';
import { Segment } from './segment.js';
import { planTown, type Corner, type Road } from './town-plan.js';

export const description = 'cars drive from homes to offices through size × size traffic lights; work adds load';
export const params = {
  size: 16,
  district: 4,
  segments: 4,
  cars: 600,
  rush: 1800,
  green: 30,
  acceleration: 3,
  braking: 6,
  work: 0,
  layout: 1,
};
export const until = 3600;

type Given = typeof params;

/** The upstream ends of the three couplings along a road: cars and queries go on, and answers come back. */
interface Exit {
  readonly car: Source<unknown>;
  readonly query: Source<unknown>;
  readonly answer: Target<unknown>;
}

/** The downstream ends of those three couplings. */
interface Entry {
  readonly car: Target<unknown>;
  readonly query: Target<unknown>;
  readonly answer: Source<unknown>;
}

const PORTS = { car: carPort, query: queryPort, answer: acknowledgementPort } as Record<string, Port>;

export function checkParams(given: Given): void {
  checkWhole('size', given.size, 2, 64);
  if (given.size % 2 === 1) throw new RangeError(`size must be even, or some roads lead nowhere; not ${given.size}`);
  checkWhole('district', given.district, 1, given.size - 1);
  checkWhole('segments', given.segments, 1, 100);
  checkWhole('cars', given.cars, 0, 1_000_000);
  checkWhole('work', given.work, 0, 1_000_000_000);
  checkWhole('layout', given.layout, 0, 1_000_000);
  if (!(given.rush >= 0 && given.rush < Infinity)) throw new RangeError(`rush must be 0 or more, not ${given.rush}`);
  for (const name of ['green', 'acceleration', 'braking'] as const) {
    if (!(given[name] >= 0.1 && given[name] <= 1e9)) {
      throw new RangeError(`${name} must be from 0.1 to 1e9, not ${given[name]}`);
    }
  }
}

export default function city(given: Given): Definition {
  const { corners, isResidential } = planTown(given);
  return coupled('City', {}, (root) => {
    const districts = isResidential.map((hasHomes, number) =>
      root.add(
        `district${number}`,
        defineDistrict(
          corners.filter(({ district }) => district === number),
          hasHomes,
          given,
        ),
      ),
    );
    for (const road of corners.flatMap(({ exits }) => exits).filter(crossesABorder)) {
      const [from, to] = [districts[road.from.district], districts[road.to.district]];
      join(root, endsOf(road, from.out, from.in) as Exit, endsOf(road, to.in, to.out) as Entry);
    }
  });
}

/** Defines a district, which has three ports for each road that crosses its border. */
function defineDistrict(corners: readonly Corner[], hasHomes: boolean, given: Given): Coupled {
  const [inputs, outputs]: Record<string, Port>[] = [{}, {}];
  const declare = (road: Road, onward: Record<string, Port>, back: Record<string, Port>): void => {
    for (const [name, port] of Object.entries(PORTS)) {
      (name === 'answer' ? back : onward)[`${nameOf(road)}_${name}`] = port;
    }
  };
  for (const { exits, approaches } of corners) {
    for (const road of exits.filter(crossesABorder)) declare(road, outputs, inputs);
    for (const road of approaches.filter(crossesABorder)) declare(road, inputs, outputs);
  }
  return coupled(hasHomes ? 'Residential' : 'Commercial', { inputs, outputs }, (district) => {
    district.keepTogether();
    const lights = new Map<Corner, Component<typeof Intersection>>();
    const roadEnds = new Map<Road, Exit>();
    for (const corner of corners) {
      const { x, y, firstSwitch } = corner;
      const light = district.add(`light_${x}_${y}`, Intersection, { x, y, firstSwitch, greenSeconds: given.green });
      lights.set(corner, light);
      for (const road of corner.exits) roadEnds.set(road, addRoad(district, road, light, hasHomes, given));
    }
    for (const [road, end] of roadEnds) {
      if (crossesABorder(road)) join(district, end, endsOf(road, district.out, district.in) as Entry);
    }
    for (const [{ approaches }, light] of lights) {
      for (const road of approaches) {
        const { axis } = road;
        const entry = { car: light.in.car[axis], query: light.in.query[axis], answer: light.out.answer[axis] };
        join(district, roadEnds.get(road) ?? (endsOf(road, district.in, district.out) as Exit), entry as Entry);
      }
    }
  });
}

type Wiring = Pick<Builder, 'add' | 'connect'>;

/**
 * Adds the segments of a road that starts at `light`, with its home or office. Returns the ports of its last segment.
 */
function addRoad(
  district: Wiring,
  road: Road,
  light: Component<typeof Intersection>,
  hasHome: boolean,
  given: Given,
): Exit {
  const { axis, trips } = road;
  let end = { car: light.out.car[axis], query: light.out.query[axis], answer: light.in.answer[axis] } as Exit;
  for (let index = 0; index < given.segments; index++) {
    const segment = district.add(`${nameOf(road)}_${index}`, Segment, { isFirst: index === 0, work: given.work });
    const entry = { car: segment.in.car, query: segment.in.query, answer: segment.out.answer } as Entry;
    join(district, end, entry);
    end = { car: segment.out.car, query: segment.out.query, answer: segment.in.answer } as Exit;
    if (index > 0) continue;
    if (hasHome) {
      const home = district.add(`home_${nameOf(road)}`, Home, { trips });
      join(district, { car: home.out.car, query: home.out.query, answer: home.in.answer } as Exit, entry);
    } else {
      district.connect(segment.out.exit, district.add(`office_${nameOf(road)}`, Office).in.car);
    }
  }
  return end;
}

function join({ connect }: Wiring, from: Exit, to: Entry): void {
  connect(from.car, to.car);
  connect(from.query, to.query);
  connect(to.answer, from.answer);
}

/** Finds the three ports of a road among the ports of a district. */
function endsOf(road: Road, onward: Record<string, unknown>, back: Record<string, unknown>): unknown {
  const name = nameOf(road);
  return { car: onward[`${name}_car`], query: onward[`${name}_query`], answer: back[`${name}_answer`] };
}

function crossesABorder({ from, to }: Road): boolean {
  return from.district !== to.district;
}

function nameOf({ from, axis }: Road): string {
  return `${axis === 0 ? 'street' : 'avenue'}_${from.x}_${from.y}`;
}

export function summary(run: States): Record<string, number> {
  const totals = { departed: 0, arrived: 0, enRoute: 0, crashed: 0 };
  let travelSeconds = 0;
  for (const { departed } of run.statesOf(Home)) totals.departed += departed;
  for (const office of run.statesOf(Office)) {
    totals.arrived += office.arrived;
    travelSeconds += office.travelSeconds;
  }
  for (const { car, crashed } of run.statesOf(Segment)) {
    totals.enRoute += +(car !== null);
    totals.crashed += crashed;
  }
  for (const { letters } of run.statesOf(Intersection)) {
    totals.enRoute += letters.filter((outgoing) => 'car' in outgoing).length;
  }
  return { ...totals, meanTravelTime: travelSeconds / totals.arrived };
}
