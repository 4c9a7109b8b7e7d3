import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Scene } from '../../server/shared/protocol.js';
import type { SceneSpec } from '../../server/shared/requests.js';
import { keyOf, unpack } from '../../server/shared/wire.js';
import { useConnection, useScene } from '../connection/hooks.js';
import { IconButton } from '../ui/controls.js';
import { formatNumber } from '../ui/format.js';

const PLAYED_FRAME_MS = 60;

/** Returns a time slider, and the scene to show: the latest one, or the past one that the slider is at. */
export function useReplay<Spec extends SceneSpec>(spec: Spec): { scene?: Scene<Spec['kind']>; slider: JSX.Element } {
  const connection = useConnection();
  const live = useScene(spec);
  const key = keyOf(spec);
  const update = connection.update.value;
  const last = (update?.films.find(([each]) => each === key)?.[1] ?? 1) - 1;
  const [index, setIndex] = useState<number>();
  const [past, setPast] = useState<{ key: string; index: number; scene: Scene<Spec['kind']> }>();
  const [isPlaying, setIsPlaying] = useState(false);
  const isFetching = useRef(false);
  const moveTo = (frame: number): void => {
    setIndex(frame >= last ? undefined : frame);
    if (frame >= last) setIsPlaying(false);
  };
  useEffect(() => moveTo(Infinity), [key, update?.epoch]);
  // Frames are fetched one at a time, so that dragging the slider skips frames instead of queueing them.
  useEffect(() => {
    if (index === undefined || isFetching.current || (past?.index === index && past.key === key)) return;
    isFetching.current = true;
    connection
      .ask({ verb: 'replay', scene: spec, index })
      .finally(() => (isFetching.current = false))
      .then(
        (bytes) => setPast({ key, index, scene: unpack(bytes) as Scene<Spec['kind']> }),
        () => moveTo(Infinity),
      );
  }, [index, past]);
  useEffect(() => {
    if (index === undefined) return setPast(undefined);
    const timer = isPlaying && past?.index === index ? setTimeout(() => moveTo(index + 1), PLAYED_FRAME_MS) : undefined;
    return () => clearTimeout(timer);
  }, [isPlaying, past, index]);

  const scene = index !== undefined && past?.key === key ? past.scene : live;
  const slider = (
    <div class="film">
      <IconButton
        icon={isPlaying ? 'pause' : 'play'}
        label={isPlaying ? 'Pause the replay' : 'Replay'}
        disabled={last === 0}
        onClick={() => {
          setIndex(index ?? 0);
          setIsPlaying(!isPlaying);
        }}
      />
      <input
        type="range"
        aria-label="Time slider"
        aria-valuetext={`time ${scene?.time}`}
        max={last}
        value={index ?? last}
        onInput={({ currentTarget }) => moveTo(+currentTarget.value)}
      />
      <output class="value" aria-label="Time shown" aria-live="off">
        {scene && `t = ${formatNumber(scene.time, 8)}`}
      </output>
      <button disabled={index === undefined} onClick={() => moveTo(Infinity)}>
        Latest
      </button>
    </div>
  );
  return { scene, slider };
}
