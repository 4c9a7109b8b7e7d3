// Prints the milliseconds that a scheduler takes in each of six periods, in which all events collide or none does.
import { Simulation, type SchedulerName } from 'warpdevs';
import tickers from './models/tickers.js';

const period = Number(process.argv[3]);
const simulation = new Simulation(tickers({ active: 1000, colliding: 1000, period }), {
  scheduler: process.argv[2] as SchedulerName,
});
const totals = [0, 1, 2, 3, 4, 5, 6].map((count) => simulation.run({ until: count * period }).seconds.simulate);
console.log(JSON.stringify(totals.slice(1).map((seconds, index) => 1000 * (seconds - totals[index]))));
