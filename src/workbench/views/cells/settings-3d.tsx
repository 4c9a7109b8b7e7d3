import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Grid } from '../../../server/shared/protocol.js';
import { Choice, Field, NumberBox, IconButton } from '../../ui/controls.js';
import { FormEntries } from '../../ui/form.js';

const SHAPES = ['cube', 'sphere', 'pyramid', 'square'] as const;
const LAYER_AXES = ['planes', 'rows', 'columns'];
const MAX_LAYERS = 100_000;
const STORAGE_KEY = 'viewpoints 1';

/** How the cells are drawn in 3D, and which of them are hidden. */
export interface Appearance {
  readonly shape: (typeof SHAPES)[number];
  readonly scale: number;
  readonly layerAxis: number;
  readonly hiddenLayers: ReadonlySet<number>;
  /** The range of values to hide. Both ends are inclusive, and either may be left open. */
  readonly hideFrom?: number;
  readonly hideTo?: number;
}

/** The camera's position around the cells. The angles are in radians. */
export interface Viewpoint {
  readonly turn: number;
  readonly tilt: number;
  readonly zoom: number;
}

export const DEFAULT_VIEWPOINT: Viewpoint = { turn: 0.6, tilt: 0.6, zoom: 1 };
export const STEEPEST = Math.PI / 2 - 0.001;
const GIVEN_VIEWPOINTS: [string, Viewpoint][] = [
  ['Top', { turn: 0, tilt: STEEPEST, zoom: 1 }],
  ['Front', { turn: 0, tilt: 0, zoom: 1 }],
  ['Side', { turn: Math.PI / 2, tilt: 0, zoom: 1 }],
];

/**
 * A grid of several planes starts with its zeros hidden, since they would stand in front of all that there is to see.
 */
export function defaultAppearance({ shape }: Grid): Appearance {
  const hidden = shape.slice(2).some((size) => size > 1) ? 0 : undefined;
  return { shape: 'cube', scale: 0.9, layerAxis: 0, hiddenLayers: new Set(), hideFrom: hidden, hideTo: hidden };
}

export function AppearanceEditor({
  appearance,
  onChange,
}: {
  appearance: Appearance;
  onChange: (appearance: Appearance) => void;
}): JSX.Element {
  const [isWrong, setIsWrong] = useState(false);
  const change = (changes: Partial<Appearance>): void => onChange({ ...appearance, ...changes });
  const hideLayers = (text: string): void => {
    const hiddenLayers = readLayers(text);
    setIsWrong(hiddenLayers === undefined);
    if (hiddenLayers !== undefined) change({ hiddenLayers });
  };
  return (
    <>
      <fieldset>
        <legend>Cells</legend>
        <div class="line">
          <Choice
            label="Shape"
            options={SHAPES}
            chosen={SHAPES.indexOf(appearance.shape)}
            onChoose={(index) => change({ shape: SHAPES[index] })}
          />
          <input
            type="range"
            aria-label="Scale"
            title="Scale"
            min={0.1}
            max={1}
            step={0.05}
            value={appearance.scale}
            onInput={({ currentTarget }) => change({ scale: +currentTarget.value })}
          />
        </div>
      </fieldset>
      <fieldset>
        <legend>Hide</legend>
        <div class="line">
          <Choice
            label="Kind of layer"
            options={LAYER_AXES}
            chosen={appearance.layerAxis}
            onChoose={(layerAxis) => change({ layerAxis })}
          />
          <input
            aria-label="Layers to hide"
            aria-invalid={isWrong}
            placeholder="such as 0, 3-5"
            onInput={({ currentTarget }) => hideLayers(currentTarget.value)}
          />
        </div>
        <div class="line">
          <Field label="Values from">
            <NumberBox
              label="Hide values from"
              value={appearance.hideFrom}
              placeholder=""
              onCommit={(hideFrom) => change({ hideFrom })}
            />
          </Field>
          <Field label="up to">
            <NumberBox
              label="Hide values up to"
              value={appearance.hideTo}
              placeholder=""
              onCommit={(hideTo) => change({ hideTo })}
            />
          </Field>
        </div>
      </fieldset>
    </>
  );
}

function readLayers(text: string): Set<number> | undefined {
  const layers = new Set<number>();
  for (const item of text.replace(/\s*[-–]\s*/g, '-').match(/[^\s,;]+/g) ?? []) {
    const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(item) ?? [];
    if (from === undefined) return undefined;
    for (let layer = +from; layer <= Math.min(+to, MAX_LAYERS); layer++) layers.add(layer);
  }
  return layers;
}

/** Buttons for the preset viewpoints, and for those that the user has saved in the browser's storage. */
export function Viewpoints({
  present,
  onChoose,
}: {
  present: Viewpoint;
  onChoose: (to: Viewpoint) => void;
}): JSX.Element {
  const [saved, setSaved] = useState(readSaved);
  const keep = (name: string, viewpoint?: Viewpoint): void => {
    const kept = readSaved().filter(([other]) => other !== name);
    if (viewpoint !== undefined) kept.push([name, viewpoint]);
    localStorage.setItem(STORAGE_KEY, JSON.stringify(kept));
    setSaved(kept);
  };
  return (
    <fieldset>
      <legend>Viewpoints</legend>
      <div class="line">
        {GIVEN_VIEWPOINTS.map(([name, viewpoint]) => (
          <button onClick={() => onChoose(viewpoint)}>{name}</button>
        ))}
      </div>
      {saved.map(([name, viewpoint]) => (
        <div class="line">
          <button class="row" onClick={() => onChoose(viewpoint)}>
            {name}
          </button>
          <IconButton icon="close" label={`Forget ${name}`} onClick={() => keep(name)} />
        </div>
      ))}
      <form class="line" onSubmit={(event) => keep(new FormEntries(event).text('name'), present)}>
        <input name="name" aria-label="Name of the viewpoint" placeholder="name" required />
        <button>Save</button>
      </form>
    </fieldset>
  );
}

function readSaved(): [string, Viewpoint][] {
  try {
    return [...new Map(JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '[]') as [string, Viewpoint][])];
  } catch {
    return [];
  }
}
