import { Simulation } from 'warpdevs';
import crossing, { Light } from './light.js';

const simulation = new Simulation(crossing);
simulation.observe('', { outputs: ['shows'] }, ({ time, value }) => console.log(time, value));
simulation.run({ until: 4 });
simulation.inject('', 'button', 'off');
simulation.run({ until: 10 });
simulation.setState('light', { colour: 'green' }, { reschedule: true });
const { time, stopped } = simulation.run({ stopWhen: (run) => run.stateOf('light', Light).changes === 3 });
console.log(time, stopped);
