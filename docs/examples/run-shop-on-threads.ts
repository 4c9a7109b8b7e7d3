import { ParallelSimulation } from 'warpdevs/parallel';

const simulation = await ParallelSimulation.start('shop.ts', { workers: 2, seed: 7, params: { load: 0.8 } });
try {
  const report = await simulation.run({ until: 1000 });
  console.log(report.digest, await simulation.summary());
} finally {
  await simulation.close();
}
