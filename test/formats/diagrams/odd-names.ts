import { arrow, diagram } from './support.js';

export const ODD_NAMES = [
  ...[
    '__proto__',
    'constructor',
    'toString',
    'class',
    'default',
    'then',
    's',
    'time',
    'message',
    'Math',
    'model',
    'State',
    '1',
    'two words',
  ],
  ...[
    'it\'s "quoted"',
    '<img src=x onerror=alert(1)>',
    '*/ throw 1 /*',
    '`${throw}`',
    'back\\slash',
    'line\nend\u2028',
    "'); throw 1; ('",
    'größe 🚦',
    '$&',
  ],
];

/** The name is used wherever one can be. The sender sends 1 + 41 once, and the receiver keeps that. */
export function namedEverywhere(name, stem) {
  const text = JSON.stringify(name);
  const record = `{ ${text}: number }`;
  const node = diagram('atomic', {
    name,
    description: name,
    inputs: [{ name, type: record }],
    outputs: [{ name, type: record }],
    params: [{ name: `${name} `, type: 'number', default: 'Infinity' }],
    variables: [
      { name, type: 'number', initial: '1' },
      { name: 'text', type: 'string', initial: "''" },
      { name: 'kept', type: `${record}[]`, initial: '[]' },
    ],
    phases: [
      { id: 'first', name, timeAdvance: `this[${JSON.stringify(`${name} `)}]` },
      { id: 'last', name: `${name}!`, timeAdvance: 'Infinity' },
    ],
    transitions: [
      arrow('internal', 'first', 'last', { output: `out[${text}]({ ${text}: this[${text}] })` }),
      arrow('external', 'first', 'first', {
        port: name,
        action: `this[${text}] = message[${text}]; text = ${text}; kept.push(message)`,
      }),
      arrow('confluent', 'first', 'last', { guard: `inputs[${text}].length > 5` }),
    ],
  });
  const plain = diagram('atomic', {
    params: [{ name, type: 'number', default: '0' }],
    variables: [{ name: 'copy', type: 'number', initial: `this[${text}]` }],
    phases: [{ name: 'only', timeAdvance: 'Infinity' }],
  });
  const model = { kind: 'diagram', file: `${stem}-node.ddml.json` };
  const top = diagram('coupled', {
    name,
    params: [{ name, type: 'number', default: '41' }],
    outputs: [{ name, type: record }],
    components: [
      { id: 'a', name: 'sender', model, params: [{ name: `${name} `, value: '1' }] },
      { id: 'b', name, model },
      {
        id: 'c',
        name: 'plain',
        model: { kind: 'diagram', file: `${stem}-plain.ddml.json` },
        params: [{ name, value: `this[${text}]` }],
      },
    ],
    couplings: [
      {
        from: { component: 'a', port: name },
        to: { component: 'b', port: name },
        transfer: `{ ${text}: message[${text}] + this[${text}] }`,
      },
      { from: { component: 'b', port: name }, to: { port: name } },
    ],
    select: [{ components: ['b', 'a'] }],
    summary: [{ name, path: name, field: name }],
  });
  return { [stem]: top, [`${stem}-node`]: node, [`${stem}-plain`]: plain };
}
