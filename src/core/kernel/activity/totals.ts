import type { FlatNetwork } from '../layout/flat-network.js';

/** `count` gives each transition 1, for a virtual cluster, in which real time must play no part. */
export type Measure = 'time' | 'own' | 'count';

/** What one thread has measured of committed work. It can cross threads. */
export interface ActivityTotals {
  readonly measure: Measure;
  /** By model: the sum over its transitions, and the measure of the latest, which is NaN if there is no news. */
  readonly totals: Float64Array;
  readonly latest: Float64Array;
  /** By output. Each of its routes has carried that many messages. */
  readonly sent: Float64Array;
}

/** Of the atomic models that did anything, and of the routes between them that carried anything. */
export interface Activity {
  /** In seconds, or in the models' own measure. */
  readonly models: { readonly path: string; readonly activity: number }[];
  readonly couplings: { readonly from: string; readonly to: string; readonly messages: number }[];
}

export function createActivityTotals({ modelCount, modelTable }: FlatNetwork, measure: Measure): ActivityTotals {
  // Filling with 0 takes the page faults now, and not one by one in the event loop.
  const [totals, latest] = [0, NaN].map((first) => new Float64Array(modelCount).fill(first));
  return { measure, totals, latest, sent: new Float64Array(modelTable.firstOutput[modelCount]).fill(0) };
}

export function sumOf(columns: readonly Float64Array[]): Float64Array {
  const sum = columns[0].slice();
  for (const column of columns.slice(1)) for (let index = 0; index < sum.length; index++) sum[index] += column[index];
  return sum;
}

export function describeActivity(network: FlatNetwork, measured: readonly ActivityTotals[]): Activity {
  const { modelTable } = network;
  const activity: Activity = { models: [], couplings: [] };
  sumOf(measured.map(({ totals }) => totals)).forEach((total, model) => {
    if (total > 0) activity.models.push({ path: network.pathOf(model), activity: total });
  });
  sumOf(measured.map(({ sent }) => sent)).forEach((messages, output) => {
    if (messages === 0) return;
    const model = network.senderOf(output);
    const { outputs } = modelTable.definitionOf(model);
    const label = outputs.label(output - modelTable.firstOutput[model], modelTable.paramsOf(model));
    const from = `${network.pathOf(model)}.out.${label}`;
    for (const input of network.inputsFedBy(output, output + 1)) {
      activity.couplings.push({ from, to: network.describeInput(input), messages });
    }
  });
  return activity;
}
