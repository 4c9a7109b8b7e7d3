import type { TraceEvent } from '../../../core/kernel/observing/events.js';
import { isAtomic, pathOf, type ModelNode } from '../../../core/structure/model-node.js';
import { shorten, valueToText } from '../../../core/tracing/value-text.js';
import type { Sent } from '../../shared/protocol.js';
import type { SimulationDriver } from '../driver.js';

/** More messages than this could not be told apart on a screen. */
const MAX_SENT = 400;
const MAX_TEXT_LENGTH = 80;

/** Collects the messages at the ports of the boxes that structure views show. */
export class MessageWatcher {
  /** Numbers the slices of the run, so that a page animates the messages of each only once. */
  advance = 0;
  sent: Sent[] = [];
  private watched = '';
  private stops: (() => unknown)[] = [];

  constructor(private readonly driver: SimulationDriver) {}

  /** Called before each slice. It forgets the messages of the previous one. */
  begin(): void {
    this.advance++;
    if (this.sent.length > 0) this.sent = [];
  }

  /** Replaces the models that are watched. */
  async watch(nodes: readonly ModelNode[]): Promise<void> {
    const { simulation } = this.driver;
    const watched = JSON.stringify(nodes.map(pathOf));
    if (watched === this.watched) return;
    this.watched = watched;
    for (const stop of this.stops.splice(0)) await stop();
    const models = nodes.filter(isAtomic).map(pathOf);
    if (models.length > 0) {
      this.stops.push(await simulation.trace({ models, event: (event) => this.recordOutputs(event) }));
    }
    for (const node of nodes.filter((each) => !isAtomic(each))) {
      const [inputs, outputs] = [true, false].map((isInput) => node.portNodes(isInput).map(({ label }) => label));
      if (inputs.length + outputs.length === 0) continue;
      const stop = await simulation.observe(pathOf(node), { inputs, outputs }, ({ path, of, name, value }) =>
        this.record(path, of === 'input', name, value),
      );
      this.stops.push(stop);
    }
  }

  private recordOutputs({ path, outputs }: TraceEvent): void {
    for (const [port, values] of Object.entries(outputs)) {
      for (const value of values) this.record(path, false, port, value);
    }
  }

  private record(path: string, isInput: boolean, port: string, value: unknown): void {
    if (this.sent.length >= MAX_SENT) return;
    this.sent.push({ path, isInput, port, text: shorten(valueToText(value), MAX_TEXT_LENGTH) });
  }
}
