import type { JSX } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import type { Grid } from '../../../server/shared/protocol.js';
import { useConnection } from '../../connection/hooks.js';
import { Choice, Empty, IconButton, ZoomTools } from '../../ui/controls.js';
import { savePicture } from '../../ui/files.js';
import { formatNumber } from '../../ui/format.js';
import { useCamera } from '../../ui/gestures.js';
import { Panel } from '../../ui/panel.js';
import { useReplay } from '../replay.js';
import { Cells2d } from './cells-2d.js';
import { orbitControls, Cells3d } from './cells-3d.js';
import { valuesOf } from './geometry.js';
import { colourCells, paletteFor, widen, type Palette } from './palette.js';
import { Legend, PaletteEditor } from './palette-editor.js';
import { defaultAppearance, AppearanceEditor, DEFAULT_VIEWPOINT, Viewpoints } from './settings-3d.js';

/** Shows one channel of one grid, in two or three dimensions, with its palette and its time slider. */
export function CellView({ is3d }: { is3d: boolean }): JSX.Element {
  const { grids = [] } = useConnection().info.value ?? {};
  const [chosen, setChosen] = useState(0);
  const sources = grids.flatMap((grid, number) =>
    grid.channels.map(({ name }, channel) => ({
      number,
      channel,
      name: grids.length > 1 ? `${grid.name}: ${name}` : name,
    })),
  );
  const source = sources.at(chosen) ?? sources.at(0);
  if (source === undefined) {
    return (
      <Panel>
        <Empty>This model has no cells.</Empty>
      </Panel>
    );
  }
  const chooser = (
    <Choice label="What to show" options={sources.map(({ name }) => name)} chosen={chosen} onChoose={setChosen} />
  );
  return <ChannelView {...source} is3d={is3d} chooser={chooser} grid={grids[source.number]} />;
}

interface Props {
  readonly grid: Grid;
  readonly number: number;
  readonly channel: number;
  readonly name: string;
  readonly is3d: boolean;
  readonly chooser: JSX.Element;
}

function ChannelView({ grid, number, channel, name, is3d, chooser }: Props): JSX.Element {
  const body = useRef<HTMLDivElement>(null);
  const { scene, slider } = useReplay({ kind: 'cells', grid: number, channel });
  const [palettes, setPalettes] = useState(new Map<string, Palette | undefined>());
  const [showsSettings, setShowsSettings] = useState(false);
  const [appearance, setAppearance] = useState(() => defaultAppearance(grid));
  const bands = useConnection().info.value?.palette;
  const [viewpoint, setViewpoint] = useState(DEFAULT_VIEWPOINT);
  const camera = useCamera();
  const controls = is3d ? orbitControls(setViewpoint) : camera;
  // The automatic palette spans all values seen so far, so that colours keep their meaning from frame to frame.
  const extent = useMemo(() => ({ low: Infinity, high: -Infinity, isWhole: true }), [name]);
  const [picture, palette] = useMemo(() => {
    const values = scene && valuesOf(scene);
    if (values !== undefined) widen(extent, values);
    const given = channel === 0 && bands !== undefined ? { bands } : undefined;
    const inUse = (palettes.has(name) ? palettes.get(name) : given) ?? paletteFor(grid.channels[channel], extent);
    return [scene && values && { grid, time: scene.time, values, pixels: colourCells(values, inUse) }, inUse] as const;
  }, [scene, palettes, extent, bands]);
  const hasUndefined = useMemo(() => !is3d && picture?.values.includes(NaN) === true, [picture]);
  const spell = (value: number): string =>
    grid.channels[channel].choices?.[value] ??
    (Number.isNaN(value) ? 'undefined' : formatNumber(value, scene?.bytesPerValue === 4 ? 7 : 15));
  const tools = (
    <>
      <span class="hint cut">{grid.shape.join(' × ')}</span>
      {chooser}
      <ZoomTools target={controls} />
      <span class="group">
        <IconButton
          icon="sliders"
          label="Palette and settings"
          aria-pressed={showsSettings}
          onClick={() => setShowsSettings(!showsSettings)}
        />
        <IconButton
          icon="picture"
          label="Save a picture"
          onClick={() => savePicture(`${grid.name} at ${scene?.time}`, body.current?.querySelector('canvas'))}
        />
      </span>
    </>
  );
  return (
    <Panel tools={tools} body={body}>
      <div class="split">
        <div class="stack">
          {picture === undefined && <Empty>There is no picture of {name} yet.</Empty>}
          {picture &&
            (is3d ? (
              <Cells3d
                picture={picture}
                extent={extent}
                appearance={appearance}
                viewpoint={viewpoint}
                controls={controls}
              />
            ) : (
              <Cells2d picture={picture} camera={camera} spell={spell} />
            ))}
        </div>
        <div class="settings" hidden={!showsSettings}>
          {is3d && <AppearanceEditor appearance={appearance} onChange={setAppearance} />}
          {is3d && <Viewpoints present={viewpoint} onChoose={setViewpoint} />}
          {showsSettings && (
            <PaletteEditor
              palette={palette}
              extent={extent}
              onChange={(changed) => setPalettes(new Map(palettes).set(name, changed))}
            />
          )}
        </div>
      </div>
      <div class="foot wrapping">
        <Legend palette={palette} hasUndefined={hasUndefined} />
        {slider}
      </div>
    </Panel>
  );
}
