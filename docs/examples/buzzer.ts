import { atomic, coupled, port, type Definition, type States } from 'warpdevs';

/** Presses at time 1, unless it has heard the other by then. */
const Player = atomic({
  name: 'Player',
  inputs: { hear: port<string>() },
  outputs: { press: port<string>() },
  state: { ready: true, pressed: false },
  timeAdvance: (s) => (s.ready ? 1 : Infinity),
  output: (s, out) => out.press(s.path),
  internal(s) {
    [s.ready, s.pressed] = [false, true];
  },
  external(s) {
    s.ready = false;
  },
});

const quiz: Definition = coupled('Quiz', {}, (quiz) => {
  const [left, right] = [quiz.add('left', Player), quiz.add('right', Player)];
  quiz.connect(left.out.press, right.in.hear);
  quiz.connect(right.out.press, left.in.hear);
  quiz.select((imminent) => (imminent.includes('right') ? 'right' : imminent[0]));
});
export default quiz;

export const summary = (run: States): unknown => ({
  pressed: ['left', 'right'].filter((name) => run.stateOf(name, Player).pressed),
});
