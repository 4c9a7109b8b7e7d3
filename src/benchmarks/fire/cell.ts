import { atomic, field, port, portableMath, type Self } from 'warpdevs';

const { exp } = portableMath;

// Temperatures are in kelvin.
const AMBIENT = 300;
const IGNITION = 573;
const EXTINCTION = 333;

function isWorthSending(s: Self<typeof Cell>): boolean {
  return Math.abs(s.temperature - s.sent) > s.quantum;
}

/**
 * One square of ground. It keeps the temperature that each neighbour last sent, and updates its own once per time unit.
 */
export const Cell = atomic({
  name: 'Cell',
  params: { quantum: 1 },
  inputs: {
    north: port.number(),
    east: port.number(),
    south: port.number(),
    west: port.number(),
    ignite: port.number(),
  },
  outputs: { temperature: port.number() },
  state: {
    phase: field.oneOf('inactive', 'unburned', 'burning', 'burned'),
    temperature: AMBIENT,
    sent: AMBIENT,
    north: AMBIENT,
    east: AMBIENT,
    south: AMBIENT,
    west: AMBIENT,
    ignitedAt: 0,
  },
  timeAdvance: ({ phase }) => (phase === 'unburned' || phase === 'burning' ? 1 : Infinity),
  output(s, out) {
    if (isWorthSending(s)) out.temperature(s.temperature);
  },
  internal(s) {
    if (isWorthSending(s)) s.sent = s.temperature;
    const burning = s.phase === 'burning';
    let next = 0.98689 * s.temperature + 0.0031 * (s.north + s.east + s.south + s.west);
    if (burning) next += 2.74 * exp(-0.19 * 0.01 * (s.time - s.ignitedAt));
    next += 0.213;
    if (burning && next < EXTINCTION) {
      s.phase = 'burned';
      next = AMBIENT;
    } else if (!burning && next > IGNITION) {
      s.phase = 'burning';
      s.ignitedAt = s.time;
    }
    s.temperature = next;
  },
  external(s, { north, east, south, west, ignite }) {
    if (north.length > 0) s.north = north.at(0);
    if (east.length > 0) s.east = east.at(0);
    if (south.length > 0) s.south = south.at(0);
    if (west.length > 0) s.west = west.at(0);
    if (ignite.length > 0) {
      s.temperature = ignite.at(0);
      if (s.temperature > IGNITION) {
        s.phase = 'burning';
        s.ignitedAt = s.time;
      }
    }
    if (s.phase === 'inactive') s.phase = 'unburned';
  },
});
