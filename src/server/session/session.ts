import { messageOf, UsageError } from '../../core/errors.js';
import { parseValue } from '../../files/interrupt-file.js';
import { PROGRESS_INTERVAL_MS } from '../../simulation/api/report.js';
import type { Clock, Failure, Outcome } from '../shared/protocol.js';
import { failureOf } from './failure.js';
import type { Line } from './server-connection.js';
import type { Assignment, Frame, Hold, Request } from './messages.js';
import { levelOf, search } from './views/structure.js';
import { Pace } from './pacer.js';
import type { Rig } from './driver.js';
import type { Studio } from './views/scene-sampler.js';
import { Tracker } from './views/tracker.js';

/** Between the frames of a run in real time. */
const PACED_FRAME_MS = 33;
/** More steps than this at once count as a run at full speed. */
const MOST_WATCHED_STEPS = 1000;

type Goal = { readonly until: number } | { steps: number };

/** Steers one simulation as the server asks, and tells it what happens. */
export class Session {
  private readonly tracker: Tracker;
  private goal: Goal | undefined = undefined;
  private hold: Hold = 'none';
  private speed: number | undefined = undefined;
  private pace: Pace | undefined = undefined;
  private clock: Clock;
  private failure: Failure | undefined = undefined;
  private outcome: Outcome | undefined = undefined;
  private publishedMs: number | undefined = undefined;

  constructor(
    private readonly rig: Rig,
    private readonly studio: Studio,
    private readonly line: Line,
  ) {
    this.tracker = new Tracker(rig);
    this.clock = { time: 0, next: Infinity, end: rig.end, transitions: 0 };
  }

  /** Goes on until its process is ended. */
  async serve({ spec, tracks = [], speed }: Assignment): Promise<never> {
    const { line } = this;
    this.speed = speed;
    for (const track of tracks) {
      await this.tracker.add(track).catch((error: unknown) => console.warn(`warning: ${messageOf(error)}`));
    }
    if (spec?.startsPaused === false) this.goal = { until: this.rig.end };
    await this.publish();
    for (;;) {
      await this.readMail();
      if (this.goal === undefined || line.isAhead(this.hold !== 'none')) await line.rest();
      else await this.advance(this.goal).catch((error: unknown) => this.fail(error));
    }
  }

  /** The frame goes ahead of the replies, so that a page has the effect of a command by the time it has the reply. */
  private async readMail(): Promise<void> {
    for (const message of this.line.takeMail()) {
      if (message.type === 'wishes') {
        this.hold = message.hold;
        this.studio.want(message.scenes);
        await this.publish();
        continue;
      }
      const { id, request } = message;
      try {
        const answer = await this.obey(request);
        if (answer === undefined) await this.publish();
        this.line.send({ type: 'reply', id, answer });
      } catch (error) {
        this.line.send({ type: 'reply', id, error: messageOf(error) });
      }
    }
  }

  /** Only questions have an answer. */
  private async obey(request: Request): Promise<object | undefined> {
    const { rig } = this;
    if (request.verb === 'level') return levelOf(rig.root, request.path, request.offset, request.count);
    if (request.verb === 'diagrams') return rig.diagrams;
    if (request.verb === 'search') return search(rig.root, request.text);
    if (this.failure !== undefined) throw new UsageError('This run has failed. Reset it to go on');
    switch (request.verb) {
      case 'run': {
        const { until = Math.max(rig.end, rig.time) } = request;
        if (until < rig.time) throw new UsageError(`The clock is at ${rig.time}, which is past ${until}`);
        return this.pursue({ until });
      }
      case 'step':
        return this.pursue({ steps: request.count });
      case 'pause':
        return void (this.goal = undefined);
      case 'speed':
        this.speed = request.speed;
        return (this.pace = undefined);
      case 'inject': {
        const { path, input, text, time } = request;
        await rig.simulation.inject(path, input, parseValue(text.trim(), 'Inject'), time);
        return (this.outcome = undefined);
      }
      case 'track':
        return void (await this.tracker.add(request.track));
      case 'untrack':
        return void (await this.tracker.remove(request.id));
    }
  }

  private pursue(goal: Goal): undefined {
    this.goal = goal;
    this.pace = this.outcome = undefined;
  }

  private async advance(goal: Goal): Promise<void> {
    const { hold, rig } = this;
    const isSlow =
      hold === 'instants' || ('steps' in goal ? goal.steps <= MOST_WATCHED_STEPS : this.speed !== undefined);
    await this.studio.prepare(isSlow);
    const ending = await ('steps' in goal ? this.takeSteps(goal) : this.runTowards(goal.until));
    if (ending !== undefined) this.goal = undefined;
    if (ending === 'done') this.outcome = await rig.outcome();
    const hasNews = hold !== 'samples' || this.tracker.hasSamples;
    if (ending !== undefined || hasNews || performance.now() - (this.publishedMs ?? 0) > PROGRESS_INTERVAL_MS) {
      await this.publish(ending === undefined && hold !== 'instants');
    }
    if (this.pace === undefined || this.goal === undefined || 'steps' in goal) return;
    const dueInMs = Math.min(this.pace.msUntil(Math.min(await rig.nextTime(), goal.until)), PACED_FRAME_MS);
    const restMs = hold === 'none' && this.pace.msUntil(rig.time) > -PACED_FRAME_MS ? PACED_FRAME_MS : dueInMs;
    if (restMs > 0) await this.line.rest(restMs);
  }

  private async takeSteps(goal: { steps: number }): Promise<'done' | 'paused' | undefined> {
    const untilMs = this.hold === 'none' ? performance.now() + PROGRESS_INTERVAL_MS : 0;
    do {
      if (!(await this.rig.step())) return 'done';
      if (--goal.steps === 0) return 'paused';
    } while (performance.now() < untilMs);
    return undefined;
  }

  /** The Governor lets it have one instant at a time. */
  private async runTowards(until: number): Promise<'done' | 'paused' | undefined> {
    const { rig, speed } = this;
    if (speed !== undefined) this.pace ??= new Pace(speed, rig.time);
    const instant = this.hold === 'none' ? Infinity : Math.max(rig.time, await rig.nextTime());
    const target = Math.min(until, instant, this.pace?.allowedTime(rig.time) ?? Infinity);
    const stopped = await rig.slice(target, target < until);
    if (stopped === 'condition') return 'done';
    if (stopped === 'pause' || target < until) return undefined;
    return until >= rig.end ? 'done' : 'paused';
  }

  private async fail(error: unknown): Promise<void> {
    this.failure = failureOf(error);
    this.goal = undefined;
    const { rig } = this;
    const { time = rig.time } = this.failure;
    // The other threads may be stuck in the step that failed, so they cannot be asked.
    const transitions = rig.crew === undefined ? await rig.transitions() : this.clock.transitions;
    this.clock = { time, next: time, end: rig.end, transitions };
    if (rig.crew !== undefined) await rig.simulation.close();
    await this.publish();
  }

  private async publish(maySkipScenes = false): Promise<void> {
    const { rig, studio, failure, outcome } = this;
    const isReadable = failure === undefined || rig.crew === undefined;
    if (failure === undefined) this.clock = await rig.clock();
    const frame: Frame = {
      state: failure ? 'failed' : this.goal ? 'running' : outcome ? 'done' : 'paused',
      info: this.publishedMs === undefined ? studio.info : undefined,
      scenes: isReadable ? await studio.take(maySkipScenes) : [],
      ...{ clock: this.clock, failure, outcome },
      ...this.tracker.take(),
    };
    this.publishedMs = performance.now();
    await this.line.publish(frame);
  }
}
