import { atomic, coupled, port, type States } from 'warpdevs';

const Hub = atomic({
  name: 'Hub',
  params: { links: 2 },
  outputs: { link: port.array(port.number(), 'links') },
  state: { turn: 0 },
  timeAdvance: () => 1,
  output(s, out) {
    out.link[s.turn](s.time);
  },
  internal(s) {
    s.turn = (s.turn + 1) % s.links;
  },
});

const Spoke = atomic({
  name: 'Spoke',
  inputs: { text: port<string>() },
  state: { heard: '' },
  external(s, inputs) {
    s.heard = inputs.text.at(-1);
  },
});

export default coupled('Star', {}, (star) => {
  const hub = star.add('hub', Hub, { links: 3 });
  hub.out.link.forEach((link, index) => {
    const spoke = star.add(`spoke${index}`, Spoke);
    star.connect(link, spoke.in.text, (time) => `sent at ${time}`);
  });
});

export const summary = (run: States): unknown => ({ heard: [...run.statesOf(Spoke)].map(({ heard }) => heard) });
