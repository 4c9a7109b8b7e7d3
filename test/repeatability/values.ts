// Hashes of what must be the same on every engine. This file also runs in a browser.
import { atomic, field, Simulation } from 'warpdevs';
import { Hash } from '../../dist/native-free/hash.js';
import { DRAWS, FUNCTIONS } from '../../dist/src/formats/cdpp/rules/functions.js';
import * as chain from '../../dist/src/benchmarks/chain.js';
import * as city from '../../dist/src/benchmarks/city/index.js';
import * as devstone from '../../dist/src/benchmarks/devstone.js';
import * as factory from '../../dist/src/benchmarks/factory/index.js';
import * as fire from '../../dist/src/benchmarks/fire/index.js';
import * as phold from '../../dist/src/benchmarks/phold.js';
import * as ring from '../../dist/src/benchmarks/ring.js';
import * as buzzer from '../../docs/examples/buzzer.js';
import * as heat from '../../docs/examples/heat.js';
import * as life from '../../docs/examples/life.js';
import * as light from '../../docs/examples/light.js';
import * as party from '../../docs/examples/party.js';
import * as queue from '../../docs/examples/queue.js';
import * as shop from '../../docs/examples/shop.js';
import * as star from '../../docs/examples/star.js';
import * as waitingRoom from '../../docs/examples/waiting-room.js';
import { drawingArguments, SPECIAL } from './arguments.js';

const mapValues = (entries, change) => Object.fromEntries(Array.from(entries, ([name, each]) => [name, change(each)]));

function hashOfCalls(operation, count) {
  const [hash, draw] = [new Hash(), drawingArguments()];
  for (const x of SPECIAL) for (const y of SPECIAL) hash.addNumber(operation(x, y));
  for (let call = 0; call < count; call++) hash.addNumber(operation(draw(), draw()));
  return hash.words[0];
}

/** `functions` are named as in `Math`. */
export function elementaryHashes(functions) {
  return mapValues(Object.entries(functions), (operation) => hashOfCalls(operation, 20_000));
}

/** These work on whole numbers, and take long on large ones. */
const COUNTING = ['comb', 'fact', 'gcd', 'lcm', 'nextprime', 'nth_prime'];

export function cdppFunctionHashes() {
  const functions = [...FUNCTIONS].filter(([name]) => !COUNTING.includes(name));
  return mapValues(functions, (operation) =>
    hashOfCalls((...both) => operation(...both.slice(0, operation.length)), 2000),
  );
}

function hashOfDraws(draw) {
  const hash = new Hash();
  const init = ({ rng }) => {
    for (let count = 0; count < 4000; count++) hash.addNumber(+draw(rng));
  };
  new Simulation(atomic({ name: 'Drawer', state: { rng: field.random() }, init }));
  return hash.words[0];
}

// prettier-ignore
export const CALLS = [
  ['next'], ['uniform', -1, 2.5], ['integer', 1, 6], ['bernoulli', 0.3], ['exponential', 1.5], ['normal', 1, 2],
  ['logNormal', 0, 0.5], ['logNormal', 0, 300], ['triangular', 0, 1, 3], ['weibull', 1.5, 1], ['weibull', 2, 1],
  ['weibull', 0.5, 1], ['weibull', 0.002, 1], ['gamma', 2, 0.5], ['gamma', 0.3, 1], ['gamma', 0.001, 1], ['beta', 2, 3],
  ['beta', 0.001, 0.002], ['geometric', 0.5], ['geometric', 1e-15], ['geometric', 1], ['binomial', 20, 0.3],
  ['binomial', 1e4, 0.3], ['poisson', 4], ['poisson', 1e15], ['pick', [1, 2, 3]], ['weighted', [1, 0.5, 3]],
];

export function streamHashes() {
  const calls = CALLS.map(([name, ...given]) => [`${name}(${given})`, (rng) => rng[name](...given)]);
  return mapValues(calls, hashOfDraws);
}

export function cdppDrawHashes() {
  return mapValues(DRAWS, (draw) => hashOfDraws((rng) => draw(rng, 5, 0.7)));
}

const RUNS = {
  chain: [chain, { service: 'random', width: 5, depth: 4 }, 100],
  city: [city, { size: 4, district: 2, cars: 40, rush: 100 }, 300],
  devstone: [devstone, { width: 5, depth: 5 }],
  factory: [factory, { lines: 3 }, 200],
  fire: [fire, { size: 12, spacing: 12 }, 1000],
  phold: [phold, { nodes: 64 }, 30],
  ring: [ring, { nodes: 20, work: 10 }, 50],
  buzzer: [buzzer],
  heat: [heat, {}, 100],
  life: [life, {}, 20],
  light: [light],
  party: [party],
  queue: [queue, {}, 2000],
  shop: [shop, { load: 0.8 }, 1000],
  star: [star],
  waitingRoom: [waitingRoom],
};

export function digests() {
  return mapValues(Object.entries(RUNS), ([{ default: model, params, until }, changes, end = until ?? 20]) => {
    const definition = typeof model === 'function' ? model({ ...params, ...changes }) : model;
    return new Simulation(definition, { seed: 7 }).run({ until: end }).digest;
  });
}
