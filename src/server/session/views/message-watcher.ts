import type { TraceEvent } from '../../../core/kernel/observing/events.js';
import { isAtomic, pathOf, type ModelNode } from '../../../core/structure/model-node.js';
import { shorten, valueToText } from '../../../simulation/tracing/value-text.js';
import type { Sent } from '../../shared/protocol.js';
import type { Rig } from '../driver.js';

/** More than this cannot be told apart on a screen. */
const MOST_SENT = 400;
const LONGEST_TEXT = 80;

/** The messages at the ports of the boxes that structure views show. */
export class Traffic {
  advance = 0;
  sent: Sent[] = [];
  private watched = '';
  private stops: (() => unknown)[] = [];

  constructor(private readonly rig: Rig) {}

  /** Before each advance. */
  begin(): void {
    this.advance++;
    if (this.sent.length > 0) this.sent = [];
  }

  async watch(parts: readonly ModelNode[]): Promise<void> {
    const { simulation } = this.rig;
    const watched = JSON.stringify(parts.map(pathOf));
    if (watched === this.watched) return;
    this.watched = watched;
    for (const stop of this.stops.splice(0)) await stop();
    const models = parts.filter(isAtomic).map(pathOf);
    if (models.length > 0) this.stops.push(await simulation.trace({ models, event: (event) => this.noteEvent(event) }));
    for (const part of parts.filter((each) => !isAtomic(each))) {
      const [inputs, outputs] = [true, false].map((isInput) => part.terminals(isInput).map(({ label }) => label));
      if (inputs.length + outputs.length === 0) continue;
      const stop = await simulation.observe(pathOf(part), { inputs, outputs }, ({ path, of, name, value }) =>
        this.note(path, of === 'input', name, value),
      );
      this.stops.push(stop);
    }
  }

  private noteEvent({ path, outputs }: TraceEvent): void {
    for (const [port, values] of Object.entries(outputs)) {
      for (const value of values) this.note(path, false, port, value);
    }
  }

  private note(path: string, isInput: boolean, port: string, value: unknown): void {
    if (this.sent.length >= MOST_SENT) return;
    this.sent.push({ path, isInput, port, text: shorten(valueToText(value), LONGEST_TEXT) });
  }
}
