// Plans the roads, the districts and the trips of the city from a seed. The order of the random draws is part of the
// model's specification.
import { draw, seedLehmer } from '../lehmer.js';
import type { Trip } from './buildings.js';
import type { Axis } from './messages.js';

const RESIDENTIAL_SHARE_OF_FIRST_HALF = 0.8;
const LEAST_SPEED = 10;
const MOST_SPEED = 15;

export interface TownParams {
  readonly size: number;
  readonly district: number;
  readonly cars: number;
  readonly rush: number;
  readonly green: number;
  readonly acceleration: number;
  readonly braking: number;
  readonly layout: number;
}

/** An intersection of the plan. */
export interface Corner {
  readonly x: number;
  readonly y: number;
  readonly district: number;
  readonly firstSwitch: number;
  /** The roads that start here. */
  readonly exits: Road[];
  /** The roads that end here. */
  readonly approaches: Road[];
}

/** A one-way road between two intersections. It belongs to the district in which it starts. */
export interface Road {
  readonly from: Corner;
  readonly to: Corner;
  readonly axis: Axis;
  /** The trips that start at this road's home, in order of time. */
  readonly trips: Trip[];
}

export interface TownPlan {
  readonly corners: readonly Corner[];
  /** For each district, this says whether its roads have homes. The others have offices. */
  readonly isResidential: readonly boolean[];
}

export function planTown(params: TownParams): TownPlan {
  const { size, district, green, layout } = params;
  const generator = { lehmer: 0 };
  seedLehmer(generator, layout);
  const random = (): number => draw(generator);
  const across = Math.ceil(size / district);
  const isResidential = Array.from({ length: across * across }, (_, index) => {
    const share = 2 * index < across * across ? RESIDENTIAL_SHARE_OF_FIRST_HALF : 1 - RESIDENTIAL_SHARE_OF_FIRST_HALF;
    return random() < share;
  });
  isResidential[0] = true;
  isResidential[isResidential.length - 1] = false;
  const corners = Array.from({ length: size * size }, (_, index): Corner => {
    const [x, y] = [index % size, Math.floor(index / size)];
    const own = Math.floor(y / district) * across + Math.floor(x / district);
    return { x, y, district: own, firstSwitch: green * random(), exits: [], approaches: [] };
  });
  const roads = layRoads(corners, size);
  planTrips(roads, isResidential, params, random);
  return { corners, isResidential };
}

/** Streets alternate in direction. With an even size the outer ones form a ring, so every road can be reached. */
function layRoads(corners: readonly Corner[], size: number): Road[] {
  return corners.flatMap((from) =>
    ([0, 1] as const).flatMap((axis) => {
      const x = from.x + (axis === 1 ? 0 : from.y % 2 === 0 ? 1 : -1);
      const y = from.y + (axis === 0 ? 0 : from.x % 2 === 1 ? 1 : -1);
      if (Math.min(x, y) < 0 || Math.max(x, y) >= size) return [];
      const road: Road = { from, to: corners[y * size + x], axis, trips: [] };
      from.exits.push(road);
      road.to.approaches.push(road);
      return road;
    }),
  );
}

function planTrips(
  roads: readonly Road[],
  isResidential: readonly boolean[],
  params: TownParams,
  random: () => number,
): void {
  const { cars, rush, acceleration, braking } = params;
  const [homes, offices] = [true, false].map((wanted) =>
    roads.filter(({ from }) => isResidential[from.district] === wanted),
  );
  const pick = (among: readonly Road[]): Road => among[Math.floor(random() * among.length)];
  const distances = new Map<Corner, Map<Corner, number>>();
  for (let id = 0; id < cars; id++) {
    const [home, office] = [pick(homes), pick(offices)];
    const [time, preferredSpeed] = [rush * random(), LEAST_SPEED + (MOST_SPEED - LEAST_SPEED) * random()];
    const toOffice = distances.get(office.from) ?? distancesTo(office.from);
    distances.set(office.from, toOffice);
    const route: Axis[] = [];
    for (let at = home.to; at !== office.from;) {
      const onward = at.exits.filter(({ to }) => (toOffice.get(to) as number) < (toOffice.get(at) as number));
      const road = pick(onward);
      route.push(road.axis);
      at = road.to;
    }
    home.trips.push({ id, time, route: [...route, office.axis], preferredSpeed, acceleration, braking });
  }
  for (const { trips } of homes) trips.sort((one, other) => one.time - other.time);
}

/** Returns the least number of roads from each corner to `goal`, by breadth-first search. */
function distancesTo(goal: Corner): Map<Corner, number> {
  const distances = new Map([[goal, 0]]);
  // The loop also visits the corners that it adds.
  for (const [corner, distance] of distances) {
    for (const { from } of corner.approaches) if (!distances.has(from)) distances.set(from, distance + 1);
  }
  return distances;
}
