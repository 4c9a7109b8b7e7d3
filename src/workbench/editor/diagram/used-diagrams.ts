import { computed, signal } from '@preact/signals';
import { checkDiagram } from '../../../formats/diagrams/check.js';
import type { Diagram } from '../../../formats/diagrams/document.js';
import { usedDiagrams, type Diagrams } from '../../../formats/diagrams/interfaces.js';
import { readDiagram } from '../../../formats/diagrams/read.js';
import type { Client } from '../../../server/shared/client.js';
import type { StoredText } from '../../../server/shared/editor-protocol.js';
import { readFiles, textOf } from '../folder.js';

const MAX_DIAGRAMS = 2000;

/** Loads and caches the saved diagrams that an open diagram uses, at any depth. */
export class UsedDiagrams {
  readonly all = signal<Diagrams>(new Map());
  readonly withErrors = computed(() => {
    const all = this.all.value;
    const hasErrors = (diagram: Diagram, path: string): boolean =>
      checkDiagram(diagram, path, all).some(({ severity }) => severity === 'error');
    return new Set(
      [...all].flatMap(([path, diagram]) => (diagram instanceof Error || !hasErrors(diagram, path) ? [] : path)),
    );
  });
  private readonly known = new Map<string, { readonly version?: string; readonly diagram: Diagram | Error }>();

  constructor(
    private readonly client: Client,
    private readonly direct: () => readonly string[],
  ) {}

  /** Fetches the diagrams that are new or have changed. `more` names those that are about to be used. */
  async refresh(more: readonly string[] = []): Promise<void> {
    const seen = new Set<string>();
    let hasChanged = false;

    const takeUnseen = (name: string): boolean => {
      if (seen.size >= MAX_DIAGRAMS || seen.has(name)) return false;
      seen.add(name);
      return true;
    };
    let names = [...this.direct(), ...more].filter(takeUnseen);
    while (names.length > 0) {
      const asked = names.map((name) => ({ name, version: this.known.get(name)?.version }));
      for (const [index, stored] of (await readFiles(this.client, asked)).entries()) {
        const { name, version } = stored;
        if (this.known.has(name) && version === asked[index].version) continue;
        this.known.set(name, { version, diagram: diagramIn(stored) });
        hasChanged = true;
      }
      names = names.flatMap((name) => usedDiagrams(this.known.get(name)?.diagram, name)).filter(takeUnseen);
    }
    if (hasChanged) this.all.value = new Map(Array.from(this.known, ([name, { diagram }]) => [name, diagram]));
  }
}

function diagramIn(stored: StoredText): Diagram | Error {
  try {
    return readDiagram(textOf(stored), stored.name);
  } catch (error) {
    return error as Error;
  }
}
