import type { JSX } from 'preact';
import { spellPaint, type CellSpace } from '../../../formats/diagrams/cdpp/cell-space.js';
import { TextField, Checkbox } from '../fields.js';
import { readNeighbours, readPaint, reshaped, neighbourhoodOf } from './values.js';

const MIN_REACH = 2;
const MAX_REACH = 5;
/** With more dimensions than this, the Moore neighbourhood is too large to be of use. */
const MAX_MOORE_DIMENSIONS = 4;

export interface SpaceProps {
  readonly space: CellSpace;
  readonly onEdit: (space: CellSpace) => void;
}

/** The fields for a space's shape, border, delay and neighbourhood. */
export function Settings({ space, onEdit }: SpaceProps): JSX.Element {
  const { shape, neighbours } = space;
  const change = (to: Partial<CellSpace>): void => onEdit({ ...space, ...to });
  return (
    <>
      <h2>Space</h2>
      <TextField label="Shape" value={shape.join(' × ')} isDeferred onEdit={(text) => onEdit(reshaped(space, text))} />
      <TextField
        label="Initial value"
        value={spellPaint(space.initialValue)}
        isDeferred
        onEdit={(text) => change({ initialValue: readPaint(text) })}
      />
      <Checkbox label="Wrapped" value={space.isWrapped} onEdit={(isWrapped) => change({ isWrapped })} />
      <Checkbox label="Inertial delay" value={space.isInertial} onEdit={(isInertial) => change({ isInertial })} />
      <h2>Neighbourhood</h2>
      <Neighbours space={space} onEdit={onEdit} />
      <span class="line">
        <button onClick={() => change({ neighbours: neighbourhoodOf(shape.length, true) })}>Von Neumann</button>
        <button
          disabled={shape.length > MAX_MOORE_DIMENSIONS}
          onClick={() => change({ neighbours: neighbourhoodOf(shape.length, false) })}
        >
          Moore
        </button>
      </span>
      <TextField
        label="Neighbours"
        look="lines"
        isDeferred
        value={neighbours.map((offset) => `(${offset.join()})`).join(' ')}
        onEdit={(text) => change({ neighbours: readNeighbours(text, shape.length) })}
      />
    </>
  );
}

/** A grid of switches for the neighbours in the cell's own plane. */
function Neighbours({ space, onEdit }: SpaceProps): JSX.Element {
  const { shape, neighbours } = space;
  const farthest = neighbours.reduce((most, offset) => Math.max(most, ...offset.slice(0, 2).map(Math.abs)), 0);
  const reach = Math.min(Math.max(farthest + 1, MIN_REACH), MAX_REACH);
  const steps = Array.from({ length: 2 * reach + 1 }, (_, index) => index - reach);
  const offsets =
    shape.length === 1
      ? steps.map((step) => [step])
      : steps.flatMap((row) => steps.map((column) => [row, column, ...shape.slice(2).fill(0)]));
  return (
    <div class="neighbours" style={{ gridTemplateColumns: `repeat(${steps.length}, 1fr)` }}>
      {offsets.map((offset) => {
        const others = neighbours.filter((each) => each.join() !== offset.join());
        const isOn = others.length < neighbours.length;
        return (
          <button
            key={offset.join()}
            aria-label={`Neighbour (${offset.join()})`}
            title={`(${offset.join()})`}
            aria-pressed={isOn}
            disabled={offset.every((step) => step === 0)}
            onClick={() => onEdit({ ...space, neighbours: isOn ? others : [...others, offset] })}
          />
        );
      })}
    </div>
  );
}
