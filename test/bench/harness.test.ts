import { join } from 'node:path';
import { expect, test } from 'vitest';
import { peer, warpdevs } from '../../bench/contenders.js';
import cases from '../../bench/expected.json';
import { race } from '../../bench/race.js';
import { folderWith } from '../support/index.js';

const [workload] = cases;
const peerThat = (code) => peer(`other=node ${JSON.stringify(join(folderWith({ 'peer.mjs': code }), 'peer.mjs'))}`);

test('a peer gets the name, the values and the end time, and is left out where it has no such workload', () => {
  const polite = peerThat(`if (process.argv.slice(2).join() !== 'devstone,LI,1,1,Infinity') process.exit(2);
    console.log(JSON.stringify({ messages: 1, setup: 1, simulate: 2 }));`);
  const { standings } = race(workload, [warpdevs('ours'), polite], 3);
  expect(standings.other.total).toEqual({ median: 3, min: 3, max: 3, samples: [3, 3, 3] });
  expect(standings.ours.simulate.samples).toHaveLength(3);
  expect(race(cases[1], [polite], 3).standings).toEqual({});
});

test("a wrong result stops the benchmark, be it ours or a peer's", () => {
  expect(() => race({ ...workload, messages: 2 }, [warpdevs('ours')], 1)).toThrow('Wrong result for devstone LI 1 1');
  expect(() => race({ ...cases[5], summary: { served: 2536 } }, [warpdevs('ours')], 1)).toThrow('Wrong result');
  expect(() => race(workload, [peerThat('console.log(`{"messages":5,"setup":1,"simulate":1}`)')], 1)).toThrow(
    'counted 5 messages',
  );
  expect(() => race(workload, [peerThat('console.log("done")')], 1)).toThrow('must print');
});
