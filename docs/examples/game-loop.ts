import { Simulation } from 'warpdevs';
import crossing from './light.js';

const simulation = new Simulation(crossing);
simulation.observe('light', { fields: ['colour'] }, ({ time, value }) => console.log(time, value));
const realTime = simulation.realTime({ speed: 20, until: 8 });

function frame(): void {
  if (realTime.tick()) setTimeout(frame, 16);
}
frame();
