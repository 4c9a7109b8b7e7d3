// Definitions as the values of parameters: each sower adds instances of the one that it was given.
import { atomic, coupled, port } from 'warpdevs';

const Plant = atomic({
  name: 'Plant',
  inputs: { water: port.number() },
  state: { height: 0 },
  timeAdvance: () => 0.5,
  internal: (s) => void s.height++,
});

const Bed = coupled('Bed', { inputs: { water: port.number() } }, (bed) => {
  for (const name of ['left', 'right']) bed.connect(bed.in.water, bed.add(name, Plant).in.water);
});

const Sower = atomic({
  name: 'Sower',
  params: { sows: {}, prefix: '' },
  state: { sown: 0 },
  timeAdvance: () => 1,
  internal: (s) => void s.sown++,
  restructure: (s, changes) => changes.request({ name: s.prefix + s.sown, part: s.sows }),
});

export default coupled('Nursery', {}, (nursery) => {
  nursery.add('plants', Sower, { sows: Plant, prefix: 'plant' });
  nursery.add('beds', Sower, { sows: Bed, prefix: 'bed' });
  nursery.onRequest(({ name, part }, editor) => void editor.add(name, part), { uses: [Plant, Bed] });
});

export const summary = (run) => ({ heights: [...run.statesOf(Plant)].map(({ height }) => height) });
