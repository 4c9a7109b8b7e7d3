import { Hash } from '../../../native-free/hash.js';
import { pow } from '../../../native-free/math/index.js';
import { RandomStream, seedStream, WORDS_PER_STREAM } from '../../../native-free/random-stream.js';

/** What everything costs on a virtual cluster, in simulated milliseconds. */
export interface CostModel {
  /** The `roundMs` of its transports. */
  readonly roundMs: number;
  /** Given when the latest segment ended, returns when the next one starts. */
  beginSegment(endedMs: number): number;
  endSegment(nowMs: number): void;
  /** Whether the segment should end after that many turns of each worker. If `isDue`, a pause is wanted at once. */
  endsSegment(turns: number, isDue: boolean): boolean;
  beginTurn(): void;
  /** The cost so far of the turn that is under way, which has executed that many transitions. */
  soFarMs(worker: number, executed: number): number;
  /** Returns the cost of the whole turn. */
  endTurn(worker: number, executed: number): number;
  delayMs(from: number, to: number): number;
}

/** The length of a segment is counted in turns, since the real time that it takes would not repeat. */
const TURNS_PER_SEGMENT = 1 << 13;
/** If a checkpoint is due already. */
const TURNS_PER_SHORT_SEGMENT = 8;
const TRANSITION_MS = 1e-4;
const TURN_MS = 5e-4;
const MOST_SLOWDOWN = 4;
const LEAST_DELAY_MS = 1e-4;
const MOST_DELAY_MS = 0.1;
const MOST_STALL_CHANCE = 0.05;
const STALL_MS = 0.2;

/** Each seed gives a different cluster, from fast links and even workers to slow links, stalls and laggards. */
export function seededCosts(seed: number, workers: number): CostModel {
  const random = new RandomStream(new Int32Array(WORDS_PER_STREAM));
  seedStream(random.words, 0, new Hash().addNumber(seed + 0));
  const logUniform = (least: number, most: number): number => least * pow(most / least, random.next());
  const slowdown = logUniform(1, MOST_SLOWDOWN);
  const transitionsMs = Array.from({ length: workers }, () => TRANSITION_MS * logUniform(1, slowdown));
  const meanDelayMs = logUniform(LEAST_DELAY_MS, MOST_DELAY_MS);
  const stallChance = MOST_STALL_CHANCE * pow(random.next(), 2);
  return {
    // Slow links stand for those between machines, which limit the rounds of GVT.
    roundMs: meanDelayMs > MOST_DELAY_MS / 10 ? 4 * meanDelayMs : 0,
    beginSegment: (endedMs) => endedMs,
    endSegment: () => undefined,
    endsSegment: (turns, isDue) => turns >= (isDue ? TURNS_PER_SHORT_SEGMENT : TURNS_PER_SEGMENT),
    beginTurn: () => undefined,
    soFarMs: (worker, executed) => executed * transitionsMs[worker],
    endTurn: (worker, executed) =>
      executed * transitionsMs[worker] + TURN_MS + (random.bernoulli(stallChance) ? random.exponential(STALL_MS) : 0),
    delayMs: (from, to) => (from === to ? 0 : random.exponential(meanDelayMs)),
  };
}
