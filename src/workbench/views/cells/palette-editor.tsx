import type { JSX } from 'preact';
import { useConnection } from '../../connection/hooks.js';
import { Choice, Field, NumberBox, IconButton } from '../../ui/controls.js';
import { formatNumber } from '../../ui/format.js';
import { bandsOf, RAMPS, type Band, type Extent, type Palette, type Ramp } from './palette.js';
import { PaletteFiles } from './palette-files.js';

const MAX_IN_LEGEND = 16;

export function Legend({ palette, hasUndefined }: { palette: Palette; hasUndefined: boolean }): JSX.Element {
  const entry = (name: string, background: string, isHidden = false): JSX.Element => (
    <span class={isHidden ? 'struck' : ''}>
      <span class="swatch" style={{ background }} /> {name}
    </span>
  );
  return (
    <span class="legend" role="group" aria-label="Legend">
      {'bands' in palette ? (
        palette.bands.slice(0, MAX_IN_LEGEND).map((band) => entry(nameOf(band), band.colour, band.isHidden))
      ) : (
        <span>
          {formatNumber(palette.low, 4)}
          <span class="ramp" style={{ background: `linear-gradient(to right, ${palette.stops.join()})` }} />
          {formatNumber(palette.high, 4)}
        </span>
      )}
      {'bands' in palette && palette.bands.length > MAX_IN_LEGEND && <span>…</span>}
      {hasUndefined && entry('undefined', '#8b8f9c')}
    </span>
  );
}

function nameOf({ low, high, name }: Band): string {
  return name ?? (low === high ? formatNumber(low) : `${formatNumber(low)} to ${formatNumber(high)}`);
}

interface Props {
  readonly palette: Palette;
  readonly extent: Extent;
  /** Undefined stands for the automatic palette. */
  readonly onChange: (palette: Palette | undefined) => void;
}

export function PaletteEditor({ palette, extent, onChange }: Props): JSX.Element {
  const { isController } = useConnection();
  const ramps = Object.values(RAMPS);
  const choose = (index: number): void => {
    if (index === ramps.length) return onChange('bands' in palette ? palette : { bands: bandsOf(palette) });
    const { low, high } = 'bands' in palette ? extent : palette;
    onChange({ low, high, stops: ramps[index] });
  };
  const chosen = 'bands' in palette ? ramps.length : ramps.indexOf(palette.stops as string[]);
  return (
    <fieldset>
      <legend>Palette</legend>
      <div class="line">
        <Choice label="Kind of palette" options={[...Object.keys(RAMPS), 'bands']} chosen={chosen} onChoose={choose} />
        <button onClick={() => onChange(undefined)}>Automatic</button>
      </div>
      {isController.value && <PaletteFiles onLoad={(bands) => onChange({ bands })} />}
      {'bands' in palette ? (
        <BandsEditor bands={palette.bands} onChange={(bands) => onChange({ bands })} />
      ) : (
        <RampEditor ramp={palette} onChange={onChange} />
      )}
    </fieldset>
  );
}

function RampEditor({ ramp, onChange }: { ramp: Ramp; onChange: (ramp: Ramp) => void }): JSX.Element {
  const end = (label: string, key: 'low' | 'high'): JSX.Element => (
    <Field label={label}>
      <NumberBox
        label={label}
        value={Number(ramp[key].toPrecision(6))}
        onCommit={(value) => onChange({ ...ramp, [key]: value })}
      />
    </Field>
  );
  return (
    <div class="line">
      {end('Lowest', 'low')}
      {end('Highest', 'high')}
    </div>
  );
}

function BandsEditor({ bands, onChange }: { bands: readonly Band[]; onChange: (bands: Band[]) => void }): JSX.Element {
  const add = (): void => {
    const low = bands.reduce((most, { high }) => (high < Infinity ? Math.max(most, high) : most), 0);
    onChange([...bands, { low, high: low + 1, colour: '#4f7cff' }]);
  };
  return (
    <>
      {bands.map((band, index) => {
        const change = (changes: Partial<Band>): void => onChange(bands.with(index, { ...band, ...changes }));
        const name = `band ${index + 1}`;
        return (
          <div class="line">
            <input
              type="checkbox"
              aria-label={`Show ${name}`}
              title="Show"
              checked={band.isHidden !== true}
              onChange={() => change({ isHidden: band.isHidden !== true })}
            />
            <input
              type="color"
              aria-label={`Colour of ${name}`}
              value={band.colour}
              onInput={({ currentTarget }) => change({ colour: currentTarget.value })}
            />
            <NumberBox
              label={`Start of ${name}`}
              value={band.low}
              onCommit={(low) => change({ low, name: undefined })}
            />
            <NumberBox
              label={`End of ${name}`}
              value={band.high}
              onCommit={(high) => change({ high, name: undefined })}
            />
            <IconButton icon="close" label={`Remove ${name}`} onClick={() => onChange(bands.toSpliced(index, 1))} />
          </div>
        );
      })}
      <button onClick={add}>Add a band</button>
    </>
  );
}
