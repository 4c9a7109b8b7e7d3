import { Simulation } from 'warpdevs';
import shop, { summary } from './shop.js';

const first = new Simulation(shop({ load: 0.8 }), { seed: 7 });
first.run({ until: 400 });
const second = new Simulation(shop({ load: 0.8 }), { seed: 7, restore: first.save() });
console.log(second.run({ until: 1000 }).digest, summary(second));
