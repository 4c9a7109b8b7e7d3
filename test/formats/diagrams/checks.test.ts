import { expect, test } from 'vitest';
import { cli, folderWith } from '../../support/index.js';
import { arrow, diagram, exampleText, filesOf, link, part, phases, ports, problemsOf } from './support.js';

const brief = (problems) => problems.map(({ severity, check, element }) => `${severity} ${check} ${element}`);
const frame = (more) =>
  diagram('coupled', {
    inputs: ports({ in: 'Job' }),
    outputs: ports({ out: 'Job' }),
    components: [part('server', 'Server'), part('tally', 'Tally')],
    ...more,
  });
const machine = (times, ...transitions) => diagram('atomic', { phases: phases(times), transitions });
const step = (from, to, guard) => arrow('internal', from, to, { guard });

test.each([
  [link('server.depart', 'tally.value'), 'port-type', 'sends Job, but "value" takes number'],
  [link('server.depart', 'tally.value', 'message.source'), 'type', 'expected number, not string'],
  [link('server.arrive', 'tally.value'), 'illegal-coupling', 'starts at'],
  [link('server.depart', 'in'), 'illegal-coupling', 'ends at'],
  [link('server.depart', 'server.arrive'), 'illegal-coupling', 'to itself'],
  [link('in', 'out'), 'illegal-coupling', 'straight to an output'],
  [link('in', 'server.arrive'), 'illegal-coupling', 'already'],
  [link('server.deprat', 'out'), 'unknown-name', 'Did you mean "depart"?'],
  [link('gone.depart', 'out'), 'unknown-name', 'no component'],
])('the coupling %j', (coupling, check, message) => {
  expect(problemsOf(frame({ couplings: [link('in', 'server.arrive'), coupling] }))).toMatchObject([
    { severity: 'error', check, element: 'couplings1', message: expect.stringContaining(message) },
  ]);
});

test('a transfer makes ports fit, and a record may have more fields than a port wants', () => {
  const couplings = [link('server.depart', 'tally.value', 'message.id'), link('server.depart', 'out')];
  expect(problemsOf(frame({ couplings, outputs: ports({ out: '{ id: number }' }) }))).toEqual([]);
});

test.each([
  [{ components: [part('a', 'Server', { chanels: '2' })] }, 'error unknown-name a'],
  [{ components: [part('a', 'Server', { channels: 'rng.integer(1, 2)' })] }, 'error unknown-name a'],
  [{ components: [part('a', 'Tally'), { ...part('a', 'Tally'), id: 'b' }] }, 'error name b'],
  [{ components: [{ ...part('a', 'Tally'), name: 'a.b' }] }, 'error name a'],
  [{ components: [part('a', 'nowhere')] }, 'error missing-diagram a'],
  [{ components: [part('a', 'top')] }, 'error contains-itself a'],
  [{ summary: [{ name: 'x', path: 'tally', field: 'meen' }] }, 'error unknown-name summary0'],
  [{ summary: [{ name: 'x', path: 'tally.inside', field: 'mean' }] }, 'error unknown-name summary0'],
  [{ select: [{ components: ['server', 'gone'] }] }, 'error unknown-name select0'],
  [{ select: [{ components: ['server', 'tally'] }, { components: ['tally', 'server'] }] }, 'error flag select1'],
])('in a coupled diagram, %j', (parts, problem) => {
  expect(brief(problemsOf(frame(parts)))).toEqual([problem]);
});

test('a diagram that contains itself by way of others names the way', () => {
  const holding = (stem) => diagram('coupled', { components: [part('inner', stem)] });
  expect(problemsOf(holding('sub/a'), { 'sub/a': holding('b'), 'sub/b': holding('../top') })).toMatchObject([
    {
      element: 'inner',
      message: expect.stringContaining('top.ddml.json → sub/a.ddml.json → sub/b.ddml.json → top.ddml.json'),
    },
  ]);
});

test('diagrams that describe an enormous or very deep model are refused', () => {
  const tower = (levels, names) =>
    Object.fromEntries(
      Array.from({ length: levels + 1 }, (_, level) => [
        `d${level}`,
        diagram('coupled', { components: level === levels ? [] : names.map((name) => part(name, `d${level + 1}`)) }),
      ]),
    );
  const top = diagram('coupled', { components: [part('all', 'd0')] });
  expect(problemsOf(top, tower(60, ['a', 'b']))[0].message).toContain('more than 16000000 components');
  expect(problemsOf(top, tower(300, ['a']))[0].message).toContain('more than 200 deep');
});

test.each([
  [[], '"a", "b",'],
  [['ba', 'bc'], '"a", "c",'],
  [['ab', 'bc', 'ca'], '"a", "b", "c",'],
  [['cab'], undefined],
])('with the flags %j, the unsettled tie is %s', (flags, tie) => {
  const components = [part('sink', 'Tally'), ...[...'abc'].map((name) => part(name, 'Generator'))];
  const problems = problemsOf(
    diagram('coupled', { components, select: flags.map((order) => ({ components: [...order] })) }),
  );
  expect(problems).toMatchObject(
    tie ? [{ check: 'unsettled-tie', message: expect.stringContaining(`tie of ${tie} so`) }] : [],
  );
});

test.each([
  [machine({}), ['error no-phase undefined']],
  [machine({ a: 'Infinity', b: '1' }, step('b', 'a')), ['warning unreachable-phase b']],
  [
    machine({ a: 'Infinity', b: 'Infinity' }, step('a', 'b')),
    ['warning never-taken transitions0', 'warning unreachable-phase b'],
  ],
  [machine({ a: '1' }, step('a', 'a'), step('a', 'a', 'time > 1')), ['warning never-taken transitions1']],
  [machine({ a: '1' }), ['warning dead-end a']],
  [machine({ a: '0' }), ['error transient-cycle a']],
  [machine({ a: '1', b: '0', c: '0' }, step('a', 'b'), step('b', 'c'), step('c', 'b')), ['error transient-cycle b']],
  [machine({ a: '0', b: 'Infinity' }, step('a', 'a', 'time < 1'), step('a', 'b')), ['warning transient-cycle a']],
  [machine({ a: '0', b: '1' }, step('a', 'b'), step('b', 'a')), []],
  [machine({ a: '1' }, step('a', 'gone')), ['error unknown-name transitions0']],
  [
    machine({ a: 'Infinity' }, arrow('external', 'a', 'a', { port: 'gone', guard: 'message' })),
    ['error unknown-name transitions0'],
  ],
  [machine(Object.fromEntries(Array.from({ length: 257 }, (_, index) => [`p${index}`, '1']))), ['error limit p256']],
])('in an atomic diagram: %#', (model, problems) => {
  expect(brief(problemsOf(model))).toEqual(problems);
});

test('an input is handled by an arrow on it, or by one that reads its bag', () => {
  const model = diagram('atomic', {
    inputs: ports({ a: 'number', b: 'number', c: 'number' }),
    phases: phases({ p: 'Infinity' }),
    transitions: [
      arrow('external', 'p', 'p', { port: 'a' }),
      arrow('external', 'p', 'p', { guard: 'inputs.b.length > 1' }),
    ],
  });
  expect(brief(problemsOf(model))).toEqual(['warning unhandled-input inputs2']);
});

test.each(['check', 'run', 'generate'])(
  '%s points at the file, line, column and element of a mistake one level down',
  (command) => {
    const text = exampleText('traffic-light').replace(
      `"out.show('green')"`,
      String.raw`"out.show(\"a\");\n out.shw('b')"`,
    );
    const folder = folderWith({ 'crossing.ddml.json': exampleText('crossing'), 'traffic-light.ddml.json': text });
    const line = text.split('\n').findIndex((each) => each.includes('shw'));
    const place = `traffic-light.ddml.json:${line + 1}:${text.split('\n')[line].indexOf('shw') + 1}`;
    const { status, stderr } = cli([command, 'crossing.ddml.json'], folder);
    expect([status, stderr.split('\n')[0]]).toEqual([
      1,
      `error: ${place}: there is no output "shw". Did you mean "show"? [t1]`,
    ]);
    expect(stderr).not.toContain('    at ');
  },
);

test('warnings leave the status at 0', () => {
  const folder = folderWith(filesOf({ top: machine({ a: 'Infinity', b: 'Infinity' }) }));
  expect(cli(['check', 'top.ddml.json'], folder)).toMatchObject({
    status: 0,
    stdout: 'top.ddml.json: no errors, 1 warning, 1 diagram\n',
    stderr: expect.stringMatching(/^warning: top.ddml.json:\d+:\d+: no arrows lead from "a" to "b" \[b\]\n$/),
  });
});
