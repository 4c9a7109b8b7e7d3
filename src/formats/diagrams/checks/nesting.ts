import type { ModelReference } from '../document.js';
import { diagramOf, interfaceOf, type Diagrams } from '../interfaces.js';
import { phaseKind } from '../phases.js';

export const MOST_LEVELS = 200;

/** The size and depth of a model, including everything inside it. */
export interface Extent {
  readonly components: number;
  readonly levels: number;
  /** Whether nothing inside the model can ever be imminent. */
  readonly isPassive: boolean;
  /**
   * If the model contains the diagram that is being checked, these are the paths of the diagrams that lead back to it.
   */
  readonly cycle?: readonly string[];
}

/**
 * Returns a function that finds the extent of a component of the diagram at `top`. It visits each diagram only once.
 */
export function createMeasurer(top: string, diagrams: Diagrams): (model: ModelReference) => Extent {
  const nothing = { components: 1, levels: 0, isPassive: true };
  const known = new Map<string, Extent>([[top, { ...nothing, cycle: [top] }]]);
  const measure = (model: ModelReference, from: string, level: number): Extent => {
    const [path, diagram] = diagramOf(model, from, diagrams) ?? [];
    if (path === undefined || diagram === undefined) {
      return {
        ...nothing,
        isPassive: model.kind === 'diagram' || interfaceOf(model, from, diagrams)?.isPassive === true,
      };
    }
    if (known.has(path) || level > MOST_LEVELS) return known.get(path) ?? { ...nothing, levels: 1 };
    // This entry ends any cycle that does not pass through `top`. Such a cycle is reported when its own diagrams are
    // checked.
    known.set(path, nothing);
    const parts =
      diagram.kind === 'atomic' ? [] : diagram.components.map((each) => measure(each.model, path, level + 1));
    const cycle = parts.find((part) => part.cycle !== undefined)?.cycle;
    const extent = {
      components: parts.reduce((sum, part) => sum + part.components, 1),
      levels: 1 + parts.reduce((most, part) => Math.max(most, part.levels), 0),
      isPassive:
        diagram.kind === 'atomic'
          ? diagram.phases.every((phase) => phaseKind(phase) === 'passive')
          : parts.every((part) => part.isPassive),
      cycle: cycle && [path, ...cycle],
    };
    known.set(path, extent);
    return extent;
  };
  return (model) => measure(model, top, 1);
}
