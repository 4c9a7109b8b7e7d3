import type { FlatNetwork } from '../layout/flat-network.js';

/** How a transition is measured. `count` gives each 1, for the virtual cluster, where real time must play no part. */
export type Measure = 'time' | 'own' | 'count';

/** What one thread has measured. It is plain data, so it can be sent to another thread. */
export interface ActivityTotals {
  readonly measure: Measure;
  /** By model: the sum over its transitions, and the measure of the latest, which is NaN if none has been measured. */
  readonly totals: Float64Array;
  readonly latest: Float64Array;
  /** By output: the number of its messages. Each of its routes has carried that many. */
  readonly sent: Float64Array;
}

/** The activity of the atomic models that did anything, and the traffic of the routes that carried anything. */
export interface Activity {
  /** Each model's path, and its activity in seconds or in the model's own measure. */
  readonly models: { readonly path: string; readonly activity: number }[];
  /** The number of messages from each atomic output to each atomic input. */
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
