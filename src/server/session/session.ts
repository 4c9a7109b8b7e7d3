// The main loop of a served run. It alternates between handling the server's messages and advancing the simulation by a
// short slice, and publishes a frame after a slice. So a command or a question always finds the simulation between two
// steps, with nothing speculative.
import { messageOf, UsageError } from '../../core/errors.js';
import { parseValue } from '../../files/interrupt-file.js';
import { PROGRESS_INTERVAL_MS } from '../../simulation/api/report.js';
import { INITIAL_CLOCK, type Answers, type Clock, type Failure, type Outcome } from '../shared/protocol.js';
import type { SimulationDriver } from './driver.js';
import { failureOf } from './failure.js';
import type { Frame, HoldMode, RunAssignment, SessionCommand, SessionQuestion } from './messages.js';
import { Pacer } from './pacer.js';
import type { ServerConnection } from './server-connection.js';
import type { SceneSampler } from './views/scene-sampler.js';
import { levelOf, search } from './views/structure.js';
import { Tracker } from './views/tracker.js';

/** The time between the frames of a run in real time. */
const PACED_FRAME_MS = 33;
/** A request for more steps than this counts as a run at full speed, whose messages are not shown. */
const MAX_WATCHED_STEPS = 1000;

/** What the run was told to do: reach a time, or take the remaining steps. A run without a goal is paused. */
type Goal = { readonly until: number } | { steps: number };

/** How the pursuit of a goal has ended. It is undefined while the goal is still ahead. */
type Ending = 'done' | 'paused' | undefined;

/** Steers one simulation as the server asks, and reports what happens. */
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
    this.clock = { ...INITIAL_CLOCK, end: driver.end };
  }

  /** Runs the loop until the process is killed. */
  async serve({ spec, tracks, speed }: RunAssignment): Promise<never> {
    const { server } = this;
    this.speed = speed;
    for (const track of tracks) {
      await this.tracker.add(track).catch((error: unknown) => console.warn(`warning: ${messageOf(error)}`));
    }
    if (!spec.startsPaused) this.goal = { until: this.driver.end };
    await this.publish();
    for (;;) {
      await this.handleMessages();
      if (this.goal === undefined || server.isAhead(this.hold !== 'none')) await server.wait();
      else await this.advance(this.goal).catch((error: unknown) => this.fail(error));
    }
  }

  private async handleMessages(): Promise<void> {
    for (const message of this.server.takeMessages()) {
      if (message.type === 'subscription') {
        this.hold = message.hold;
        this.sampler.setScenes(message.scenes);
        await this.publish();
        continue;
      }
      const { id } = message;
      try {
        if (message.type === 'question') {
          this.server.send({ type: 'reply', id, answer: this.answer(message.question) });
        } else {
          await this.execute(message.command);
          // The frame goes first, so that a page has the effect of a command by the time it has the reply.
          await this.publish();
          this.server.send({ type: 'reply', id });
        }
      } catch (error) {
        this.server.send({ type: 'reply', id, error: messageOf(error) });
      }
    }
  }

  private answer(question: SessionQuestion): Answers[SessionQuestion['verb']] {
    const { driver } = this;
    switch (question.verb) {
      case 'level':
        return levelOf(driver.root, question.path, question.offset, question.count);
      case 'diagrams':
        return driver.diagrams;
      case 'search':
        return search(driver.root, question.text);
    }
  }

  private async execute(command: SessionCommand): Promise<void> {
    const { driver } = this;
    if (this.failure !== undefined) throw new UsageError('This run has failed. Reset it to go on');
    switch (command.verb) {
      case 'run': {
        const { until = Math.max(driver.end, driver.time) } = command;
        if (until < driver.time) throw new UsageError(`The clock is at ${driver.time}, which is past ${until}`);
        return this.setGoal({ until });
      }
      case 'step':
        return this.setGoal({ steps: command.count });
      case 'pause':
        this.goal = undefined;
        return;
      case 'speed':
        this.speed = command.speed;
        this.pacer = undefined;
        return;
      case 'inject': {
        const { path, input, text, time } = command;
        await driver.simulation.inject(path, input, parseValue(text.trim(), 'Inject'), time);
        this.outcome = undefined;
        return;
      }
      case 'track':
        return this.tracker.add(command.track);
      case 'untrack':
        return this.tracker.remove(command.id);
    }
  }

  private setGoal(goal: Goal): void {
    this.goal = goal;
    this.pacer = undefined;
    this.outcome = undefined;
  }

  /** Advances towards the goal by one slice, and publishes a frame if there is something to show. */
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
    if (this.pacer !== undefined && this.goal !== undefined && 'until' in goal) {
      await this.keepPace(this.pacer, goal.until);
    }
  }

  /**
   * Waits for the wall clock. A run that nothing holds, and that is on time, waits for a whole frame. Any other waits
   * only until its next event is due.
   */
  private async keepPace(pacer: Pacer, until: number): Promise<void> {
    const { driver } = this;
    const dueInMs = Math.min(pacer.msUntil(Math.min(await driver.nextTime(), until)), PACED_FRAME_MS);
    const waitMs = this.hold === 'none' && pacer.msUntil(driver.time) > -PACED_FRAME_MS ? PACED_FRAME_MS : dueInMs;
    if (waitMs > 0) await this.server.wait(waitMs);
  }

  private async takeSteps(goal: { steps: number }): Promise<Ending> {
    const untilMs = this.hold === 'none' ? performance.now() + PROGRESS_INTERVAL_MS : 0;
    do {
      if (!(await this.driver.step())) return 'done';
      if (--goal.steps === 0) return 'paused';
    } while (performance.now() < untilMs);
    return undefined;
  }

  /** Runs one slice. While the Governor holds the run, a slice is a single instant. */
  private async runTowards(until: number): Promise<Ending> {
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
    const transitions = driver.parallel === undefined ? await driver.transitions() : this.clock.transitions;
    this.clock = { time, next: time, end: driver.end, transitions };
    if (driver.parallel !== undefined) await driver.simulation.close();
    await this.publish();
  }

  private async publish(maySkipScenes = false): Promise<void> {
    const { driver, sampler, failure, outcome } = this;
    const isReadable = failure === undefined || driver.parallel === undefined;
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
