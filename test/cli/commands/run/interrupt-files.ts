import { cli, folderWith } from '../../../support/index.js';

export const EAR = `import { atomic, coupled, field, port } from 'warpdevs';
    const Ear = atomic({ name: 'Ear', inputs: { in: port() }, state: { log: field.value(() => []) },
      external: (s, inputs) => void s.log.push([s.time, ...inputs.in]) });
    export default coupled('Room', { inputs: { door: port() } }, (room) => room.connect(room.in.door, room.add('ear', Ear).in.in));
    export const summary = (run) => run.stateOf('ear').log;
    export const stopWhen = { ear: ({ log }) => log.flat().includes('bye') };`;

export const CLEAN = '1 door é, two words\n2.5 ear.in {"id": 1}\n2.5 door 1e3\n3 door "7"\n';

export const run = (content, ...flags) =>
  cli(
    ['run', 'ear.mjs', '--interrupts', 'in.txt', '--json', ...flags],
    folderWith({ 'ear.mjs': EAR, 'in.txt': content }),
  );
