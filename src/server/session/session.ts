import { messageOf, UsageError } from '../../core/errors.js';
import { parseValue } from '../../files/interrupt-file.js';
import { PROGRESS_INTERVAL_MS } from '../../simulation/api/report.js';
import type { Clock, Failure, Outcome } from '../shared/protocol.js';
import type { SimulationDriver } from './driver.js';
import { failureOf } from './failure.js';
import type { Assignment, Frame, HoldMode, SessionRequest } from './messages.js';
import { Pacer } from './pacer.js';
import type { ServerConnection } from './server-connection.js';
import type { SceneSampler } from './views/scene-sampler.js';
import { levelOf, search } from './views/structure.js';
import { Tracker } from './views/tracker.js';

/** Between the frames of a run in real time. */
const PACED_FRAME_MS = 33;
/** More steps than this at once count as a run at full speed. */
const MAX_WATCHED_STEPS = 1000;

type Goal = { readonly until: number } | { steps: number };

/** Steers one simulation as the server asks, and tells it what happens. */
export class Session {
  private readonly tracker: Tracker;
  private goal: Goal | undefined = undefined;
  private hold: HoldMode = 'none';
  private speed: number | undefined = undefined;
  private pacer: Pacer | undefined = undefined;
  private clock: Clock;
  private failure: Failure | undefined = undefined;
  private outcome: Outcome | undefined = undefined;
  private publishedMs: number | undefined = undefined;

  constructor(
    private readonly driver: SimulationDriver,
    private readonly sampler: SceneSampler,
    private readonly server: ServerConnection,
  ) {
    this.tracker = new Tracker(driver);
    this.clock = { time: 0, next: Infinity, end: driver.end, transitions: 0 };
  }

  /** Goes on until its process is ended. */
  async serve({ spec, tracks = [], speed }: Assignment): Promise<never> {
    const { server } = this;
    this.speed = speed;
    for (const track of tracks) {
      await this.tracker.add(track).catch((error: unknown) => console.warn(`warning: ${messageOf(error)}`));
    }
    if (spec?.startsPaused === false) this.goal = { until: this.driver.end };
    await this.publish();
    for (;;) {
      await this.handleMessages();
      if (this.goal === undefined || server.isAhead(this.hold !== 'none')) await server.wait();
      else await this.advance(this.goal).catch((error: unknown) => this.fail(error));
    }
  }

  /** The frame goes ahead of the replies, so that a page has the effect of a command by the time it has the reply. */
  private async handleMessages(): Promise<void> {
    for (const message of this.server.takeMessages()) {
      if (message.type === 'subscription') {
        this.hold = message.hold;
        this.sampler.setScenes(message.scenes);
        await this.publish();
        continue;
      }
      const { id, request } = message;
      try {
        const answer = await this.execute(request);
        if (answer === undefined) await this.publish();
        this.server.send({ type: 'reply', id, answer });
      } catch (error) {
        this.server.send({ type: 'reply', id, error: messageOf(error) });
      }
    }
  }

  /** Only questions have an answer. */
  private async execute(request: SessionRequest): Promise<object | undefined> {
    const { driver } = this;
    if (request.verb === 'level') return levelOf(driver.root, request.path, request.offset, request.count);
    if (request.verb === 'diagrams') return driver.diagrams;
    if (request.verb === 'search') return search(driver.root, request.text);
    if (this.failure !== undefined) throw new UsageError('This run has failed. Reset it to go on');
    switch (request.verb) {
      case 'run': {
        const { until = Math.max(driver.end, driver.time) } = request;
        if (until < driver.time) throw new UsageError(`The clock is at ${driver.time}, which is past ${until}`);
        return this.setGoal({ until });
      }
      case 'step':
        return this.setGoal({ steps: request.count });
      case 'pause':
        return void (this.goal = undefined);
      case 'speed':
        this.speed = request.speed;
        return (this.pacer = undefined);
      case 'inject': {
        const { path, input, text, time } = request;
        await driver.simulation.inject(path, input, parseValue(text.trim(), 'Inject'), time);
        return (this.outcome = undefined);
      }
      case 'track':
        return void (await this.tracker.add(request.track));
      case 'untrack':
        return void (await this.tracker.remove(request.id));
    }
  }

  private setGoal(goal: Goal): undefined {
    this.goal = goal;
    this.pacer = this.outcome = undefined;
  }

  private async advance(goal: Goal): Promise<void> {
    const { hold, driver } = this;
    const isSlow =
      hold === 'instants' || ('steps' in goal ? goal.steps <= MAX_WATCHED_STEPS : this.speed !== undefined);
    await this.sampler.prepare(isSlow);
    const ending = await ('steps' in goal ? this.takeSteps(goal) : this.runTowards(goal.until));
    if (ending !== undefined) this.goal = undefined;
    if (ending === 'done') this.outcome = await driver.outcome();
    const hasUpdate = hold !== 'samples' || this.tracker.hasSamples;
    if (ending !== undefined || hasUpdate || performance.now() - (this.publishedMs ?? 0) > PROGRESS_INTERVAL_MS) {
      await this.publish(ending === undefined && hold !== 'instants');
    }
    if (this.pacer === undefined || this.goal === undefined || 'steps' in goal) return;
    const dueInMs = Math.min(this.pacer.msUntil(Math.min(await driver.nextTime(), goal.until)), PACED_FRAME_MS);
    const waitMs = hold === 'none' && this.pacer.msUntil(driver.time) > -PACED_FRAME_MS ? PACED_FRAME_MS : dueInMs;
    if (waitMs > 0) await this.server.wait(waitMs);
  }

  private async takeSteps(goal: { steps: number }): Promise<'done' | 'paused' | undefined> {
    const untilMs = this.hold === 'none' ? performance.now() + PROGRESS_INTERVAL_MS : 0;
    do {
      if (!(await this.driver.step())) return 'done';
      if (--goal.steps === 0) return 'paused';
    } while (performance.now() < untilMs);
    return undefined;
  }

  /** The Governor lets it have one instant at a time. */
  private async runTowards(until: number): Promise<'done' | 'paused' | undefined> {
    const { driver, speed } = this;
    if (speed !== undefined) this.pacer ??= new Pacer(speed, driver.time);
    const instant = this.hold === 'none' ? Infinity : Math.max(driver.time, await driver.nextTime());
    const target = Math.min(until, instant, this.pacer?.allowedTime(driver.time) ?? Infinity);
    const stopped = await driver.runSlice(target, target < until);
    if (stopped === 'condition') return 'done';
    if (stopped === 'pause' || target < until) return undefined;
    return until >= driver.end ? 'done' : 'paused';
  }

  private async fail(error: unknown): Promise<void> {
    this.failure = failureOf(error);
    this.goal = undefined;
    const { driver } = this;
    const { time = driver.time } = this.failure;
    // The other threads may be stuck in the step that failed, so they cannot be asked.
    const transitions = driver.parallelControls === undefined ? await driver.transitions() : this.clock.transitions;
    this.clock = { time, next: time, end: driver.end, transitions };
    if (driver.parallelControls !== undefined) await driver.simulation.close();
    await this.publish();
  }

  private async publish(maySkipScenes = false): Promise<void> {
    const { driver, sampler, failure, outcome } = this;
    const isReadable = failure === undefined || driver.parallelControls === undefined;
    if (failure === undefined) this.clock = await driver.clock();
    const frame: Frame = {
      state: failure ? 'failed' : this.goal ? 'running' : outcome ? 'done' : 'paused',
      info: this.publishedMs === undefined ? sampler.info : undefined,
      scenes: isReadable ? await sampler.take(maySkipScenes) : [],
      clock: this.clock,
      failure,
      outcome,
      ...this.tracker.take(),
    };
    this.publishedMs = performance.now();
    await this.server.publish(frame);
  }
}
