// Saves a million fire cells to a folder, or restores them from it, and prints the seconds. Building is not counted.
import { Simulation, type Definition } from 'warpdevs';
import { checkpointFolder } from 'warpdevs/files';

const [mode, folder] = process.argv.slice(2);
const file = '../dist/src/benchmarks/fire/index.js';
const { default: fire } = (await import(file)) as { default: (params: object) => Definition };
const model = fire({ size: 1000, spacing: 30, quantum: 1 });

function timed<Result>(action: () => Result): [Result, number] {
  const startedMs = performance.now();
  return [action(), (performance.now() - startedMs) / 1000];
}

const [simulation, start] = timed(
  () => new Simulation(model, { checkpoints: checkpointFolder(folder, { resume: true }) }),
);
const { digest } = simulation.run({ until: 50 });
const [, save] = timed(() => mode === 'save' && simulation.checkpoint());
console.log(JSON.stringify({ start, save, digest }));
