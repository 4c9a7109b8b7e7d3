import { bytesOf } from '../../../../native-free/bytes.js';
import { SEGMENT_METRES } from '../../../benchmarks/city/driving.js';
import { Intersection } from '../../../benchmarks/city/intersection.js';
import { planTown, type TownParams } from '../../../benchmarks/city/town-plan.js';
import { findNode } from '../../../core/structure/model-node.js';
import type { CityPlan, Scenes } from '../../shared/protocol.js';
import type { SimulationDriver } from '../driver.js';

/** Reads the cars and the traffic lights of the built-in city benchmark, for the map view. */
export class CityMap {
  readonly plan: CityPlan;
  private readonly lights: Int32Array;
  private readonly segments: Int32Array;

  private constructor(private readonly driver: SimulationDriver) {
    const given = driver.file.params as unknown as TownParams & { segments: number };
    const { size, district, segments } = given;
    // The trips are planned last, so the streets are the same without them.
    const { corners, isResidential } = planTown({ ...given, cars: 0 });
    const roads = corners.flatMap(({ exits }) => exits);
    const modelOf = (inDistrict: number, name: string): number =>
      findNode(driver.root, `district${inDistrict}.${name}`).model;
    this.lights = Int32Array.from(corners, ({ x, y, district }) => modelOf(district, `light_${x}_${y}`));
    this.segments = Int32Array.from({ length: roads.length * segments }, (_, index) => {
      const { from, axis } = roads[Math.floor(index / segments)];
      return modelOf(from.district, `${axis === 0 ? 'street' : 'avenue'}_${from.x}_${from.y}_${index % segments}`);
    });
    this.plan = {
      size,
      district,
      segments,
      roads: roads.map(({ from, to }) => [from.x, from.y, to.x, to.y, isResidential[from.district]]),
    };
  }

  /** Returns undefined for any model other than the city. */
  static of(driver: SimulationDriver): CityMap | undefined {
    const isCity = driver.root.child('district0')?.child('light_0_0')?.definition === Intersection;
    return isCity ? new CityMap(driver) : undefined;
  }

  async read(): Promise<Scenes['city']> {
    const { driver, segments: models } = this;
    const { columns } = await driver.sampleStates({
      columns: [
        { models, field: 'car', member: 'speed' },
        { models, field: 'metresLeft' },
        { models, field: 'movedAt' },
        { models: this.lights, field: 'green' },
      ],
    });
    const [speeds, metresLeft, movedAt, greenAxes] = columns;
    const shares = Float32Array.from(
      speeds,
      (speed, index) => 1 - Math.max(0, metresLeft[index] - speed * (driver.time - movedAt[index])) / SEGMENT_METRES,
    );
    return { shares: bytesOf(shares), speeds: bytesOf(new Float32Array(speeds)), greenAxes: new Uint8Array(greenAxes) };
  }
}
