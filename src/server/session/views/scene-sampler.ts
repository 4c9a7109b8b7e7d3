import { attempt } from '../../../core/errors.js';
import type { TraceEvent } from '../../../core/kernel/observing/events.js';
import { findNode, isAtomic, type ModelNode } from '../../../core/structure/model-node.js';
import { shorten, valueToText } from '../../../core/tracing/value-text.js';
import type { RunInfo, Scenes } from '../../shared/protocol.js';
import type { RunSpec, SceneSpec } from '../../shared/requests.js';
import { keyOf, packOften } from '../../shared/wire.js';
import type { SimulationDriver } from '../driver.js';
import type { PackedScene } from '../messages.js';
import { CityMap } from './city.js';
import { findGrids, packCells, type GridSource } from './grids.js';
import { MessageWatcher } from './message-watcher.js';
import { WorkerLog } from './worker-log.js';

/** At full speed, sampling may take this share of the wall time. */
const SHARE_OF_TIME = 0.05;
const MAX_FIELD_TEXT_LENGTH = 400;

/** Reads from the simulation the scenes that views ask for. */
export class SceneSampler {
  readonly info: RunInfo;
  private readonly city: CityMap | undefined;
  private readonly messageWatcher: MessageWatcher;
  private readonly workerLog: WorkerLog;
  /** The scenes that a filmed run samples even while no page shows them. */
  private readonly alwaysSampled: SceneSpec[] = [];
  private wanted: readonly SceneSpec[];
  private isStale = true;
  private tookMs = 0;
  private notBeforeMs = 0;

  private constructor(
    private readonly driver: SimulationDriver,
    { workers = 1, isFilmed }: RunSpec,
    private readonly grids: readonly GridSource[],
    palette: RunInfo['palette'],
  ) {
    this.city = CityMap.of(driver);
    this.messageWatcher = new MessageWatcher(driver);
    this.workerLog = new WorkerLog(driver);
    const { root, isDynamic } = driver;
    this.info = {
      name: driver.definition.name,
      atomics: root.atomics,
      workers,
      isReplay: false,
      isDynamic,
      isDrawn: driver.diagrams.length > 0,
      grids: grids.map(({ grid }) => grid),
      palette,
      city: this.city?.plan,
      timeUnit: driver.file.cdpp && 'ms',
    };
    if (isFilmed) this.alwaysSampled = grids.map((_, grid) => ({ kind: 'cells', grid, channel: 0 }));
    if (isFilmed && this.city !== undefined) this.alwaysSampled.push({ kind: 'city' });
    this.wanted = this.alwaysSampled;
  }

  static async open(driver: SimulationDriver, spec: RunSpec, palette: RunInfo['palette']): Promise<SceneSampler> {
    return new SceneSampler(driver, spec, await findGrids(driver), palette);
  }

  setScenes(scenes: readonly SceneSpec[]): void {
    this.isStale = true;
    this.wanted = [...new Map([...this.alwaysSampled, ...scenes].map((scene) => [keyOf(scene), scene])).values()];
  }

  /** Called before each slice. Watching messages slows every step, so a run at full speed does without. */
  async prepare(showsMessages: boolean): Promise<void> {
    const paths = showsMessages ? this.wanted.flatMap((scene) => (scene.kind === 'boxes' ? scene.paths : [])) : [];
    await this.messageWatcher.watch(this.nodesAt([...new Set(paths)]));
    this.messageWatcher.begin();
    this.isStale = true;
  }

  /**
   * Samples the wanted scenes. It returns none if nothing has changed, or if `maySkip` is set and sampling has used up
   * its share of the time.
   */
  async take(maySkip: boolean): Promise<PackedScene[]> {
    const startedMs = performance.now();
    if (!this.isStale || (maySkip && startedMs < this.notBeforeMs)) return [];
    this.isStale = false;
    const { time } = this.driver;
    const scenes: PackedScene[] = [];
    for (const spec of this.wanted) {
      const scene = await this.read(spec);
      if (scene !== undefined) scenes.push({ spec, time, bytes: packOften({ ...scene, time }) });
    }
    // One slow sample was most likely slowed by the JIT compiler, so the faster of the last two counts.
    const tookMs = performance.now() - startedMs;
    const usualMs = Math.min(this.tookMs, tookMs);
    this.tookMs = tookMs;
    this.notBeforeMs = startedMs + usualMs / SHARE_OF_TIME;
    return scenes;
  }

  private async read(spec: SceneSpec): Promise<Scenes[keyof Scenes] | undefined> {
    switch (spec.kind) {
      case 'cells': {
        const source = this.grids.at(spec.grid);
        return source?.grid.channels.at(spec.channel) && packCells(await source.read(spec.channel));
      }
      case 'city':
        return this.city?.read();
      case 'workers':
        return this.workerLog.read();
      case 'state': {
        const { state = {}, next } = (await this.statesAt([spec.path])).at(0) ?? {};
        const fields = Object.entries(state).map(([name, value]) => [name, textOf(value)] as const);
        return { fields, next };
      }
      case 'boxes': {
        const states = await this.statesAt(spec.paths);
        const paths = new Set(spec.paths);
        return {
          atomics: states.map((state) => [state.path, { phase: phaseOf(state), next: state.next }]),
          advance: this.messageWatcher.advance,
          sent: this.messageWatcher.sent.filter(({ path }) => paths.has(path)),
        };
      }
    }
  }

  private async statesAt(paths: readonly string[]): Promise<TraceEvent[]> {
    const states = this.nodesAt(paths)
      .filter(isAtomic)
      .map(({ model }) => model);
    return (await this.driver.sampleStates({ states })).states;
  }

  /** Skips the paths that name no model, as may happen in a dynamic structure. */
  private nodesAt(paths: readonly string[]): ModelNode[] {
    return paths.flatMap((path) => attempt(() => findNode(this.driver.root, path)) ?? []);
  }
}

function textOf(value: unknown): string {
  return shorten(valueToText(value), MAX_FIELD_TEXT_LENGTH);
}

/** The phase to show: the field `phase`, or else the first field with named choices, or else "active" or "passive". */
function phaseOf({ state, shape, next }: TraceEvent): string {
  const name = Object.hasOwn(state, 'phase') ? 'phase' : shape?.fields.find(({ type }) => type === 'oneOf')?.name;
  return name === undefined ? (next < Infinity ? 'active' : 'passive') : textOf(state[name]);
}
