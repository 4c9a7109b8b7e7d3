import { atomic, coupled, field, KEEP_SCHEDULE, port, type Definition } from 'warpdevs';

interface Patient {
  waits: number;
}

const copy = (queue: Patient[]): Patient[] => queue.map((patient) => ({ ...patient }));
const equals = (first: Patient[], second: Patient[]): boolean =>
  first.length === second.length && first.every(({ waits }, index) => waits === second[index].waits);

export const params = { careless: false };
export const until = 100;

export default function clinic({ careless }: typeof params): Definition {
  const Door = atomic({
    name: 'Door',
    outputs: { patient: port<Patient>() },
    timeAdvance: () => 0.75,
    output: (_, out) => out.patient({ waits: 0 }),
  });
  const Room = atomic({
    name: 'Room',
    inputs: { patient: port<Patient>() },
    state: {
      queue: field.value<Patient[]>(() => [], { copy: careless ? 'shallow' : copy, equals }),
    },
    timeAdvance: () => 1,
    internal(s) {
      s.queue.shift();
      for (const patient of s.queue) patient.waits++;
    },
    external(s, inputs) {
      s.queue.push(...inputs.patient);
      return KEEP_SCHEDULE;
    },
  });
  return coupled('Clinic', {}, (root) => {
    root.connect(root.add('door', Door).out.patient, root.add('room', Room).in.patient);
  });
}
