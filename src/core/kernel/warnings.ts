import type { Network } from './layout/network.js';

/** A mistake that does not stop the run. Of the warnings with one `topic`, from any worker, only the first is shown. */
export interface Warning {
  readonly topic: string;
  readonly text: string;
}

/** Collects a kernel's warnings. They are not printed here, since Time Warp cancels what an undone step has printed. */
export class Warnings {
  /** The warnings that the run has not collected yet. */
  readonly pending: Warning[] = [];
  private readonly topics = new Set<string>();

  constructor(
    private readonly network: Network,
    private readonly clock: Float64Array,
  ) {}

  /** `topic` need be unique only within the model's kind. */
  add(model: number, topic: string, text: string): void {
    const fullTopic = `${this.network.modelTable.definitionOf(model).name}: ${topic}`;
    if (this.topics.has(fullTopic)) return;
    this.topics.add(fullTopic);
    const place = `Model ${JSON.stringify(this.network.pathOf(model))} at time ${this.clock[0]}`;
    this.pending.push({ topic: fullTopic, text: `${place}: ${text}` });
  }

  takeOver(other: Warnings): void {
    this.pending.push(...other.pending.splice(0));
    for (const topic of other.topics) this.topics.add(topic);
  }
}

export const printWarning = (text: string): void => console.warn(`warning: ${text}`);

/** Returns a function that passes the first warning of each topic to `tell`, and drops the others. */
export function onceByTopic(tell = printWarning): (warning: Warning) => void {
  const told = new Set<string>();
  return ({ topic, text }) => {
    if (told.size < told.add(topic).size) tell(text);
  };
}
