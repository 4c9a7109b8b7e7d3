import { Simulation } from 'warpdevs';
import shop, { summary } from './shop.js';

const simulation = new Simulation(shop({ load: 0.8 }), { seed: 7 });
simulation.run({ until: 10 });
console.log(simulation.stateOf('server').phase);

const report = simulation.run({ until: 1000 });
console.log(report.digest, summary(simulation));
