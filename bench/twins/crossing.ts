// docs/examples/crossing.ddml.json, written directly.
import { atomic, coupled, field, KEEP_SCHEDULE, port, type Definition, type States } from 'warpdevs';
import { scriptOf } from 'warpdevs/library';

const NEXT = {
  red: 'green',
  green: 'yellow',
  yellow: 'red',
  yielding: 'flashing',
  flashing: 'flashing',
  resuming: 'red',
} as const;

interface Light {
  phase: keyof typeof NEXT;
  cycles: number;
}

function advance(s: Light): void {
  if (s.phase === 'yellow') s.cycles++;
  s.phase = NEXT[s.phase];
}

/** Returns whether any order had an effect. */
function obey(s: Light, orders: Iterable<boolean>): boolean {
  let hasChanged = false;
  for (const isManual of orders) {
    if (isManual ? !['red', 'green', 'yellow'].includes(s.phase) : s.phase !== 'flashing') continue;
    s.phase = isManual ? 'yielding' : 'resuming';
    hasChanged = true;
  }
  return hasChanged;
}

const TrafficLight = atomic({
  name: 'TrafficLight',
  params: { redTime: 60, greenTime: 50, yellowTime: 10 },
  inputs: { manual: port<boolean>() },
  outputs: { show: port<string>() },
  state: { phase: field.oneOf('red', 'green', 'yellow', 'yielding', 'flashing', 'resuming'), cycles: 0 },
  timeAdvance(s) {
    const { phase } = s;
    if (phase === 'red') return s.redTime;
    if (phase === 'green') return s.greenTime;
    return phase === 'yellow' ? s.yellowTime : phase === 'flashing' ? Infinity : 0;
  },
  output: (s, out) => out.show(NEXT[s.phase]),
  internal: advance,
  external: (s, inputs) => (obey(s, inputs.manual) ? undefined : KEEP_SCHEDULE),
  confluent(s, inputs) {
    if (s.phase === 'yellow' && [...inputs.manual].includes(true)) return void (s.phase = 'yielding');
    advance(s);
    obey(s, inputs.manual);
  },
});

export const params = { arrives: 130, leaves: 200 };
export const until = 400;

export default function crossing({ arrives, leaves }: typeof params): Definition {
  return coupled('Crossing', { outputs: { show: port<string>() } }, (street) => {
    const officer = street.add('officer', scriptOf<boolean>(), {
      events: [
        [arrives, true],
        [leaves, false],
      ],
    });
    const light = street.add('light', TrafficLight);
    street.connect(officer.out.message, light.in.manual);
    street.connect(light.out.show, street.out.show);
  });
}

export function summary(run: States): object {
  return run.stateOf('light');
}
