// For the structure suite: a crowd on one bus, in which a manager replaces one member in each unit of time.
import { atomic, coupled, port, type Definition, type States } from 'warpdevs';

export const params = { members: 100_000, changes: 100_000 };

const Member = atomic({
  name: 'Member',
  inputs: { call: port.number() },
  outputs: { report: port.number() },
  state: { isNew: true },
  timeAdvance: (s) => (s.isNew ? 0.5 : Infinity),
  output: (_, out) => out.report(1),
  internal: (s) => void (s.isNew = false),
});

const Counter = atomic({
  name: 'Counter',
  inputs: { report: port.number() },
  state: { reports: 0 },
  external: (s, inputs) => void (s.reports += inputs.report.length),
});

export default function churn({ members, changes }: typeof params): Definition {
  const Manager = atomic({
    name: 'Manager',
    outputs: { call: port.number() },
    timeAdvance: (s) => (s.time < changes ? 1 : Infinity),
    restructure: (s, change) => change.request(s.time - 1),
  });
  return coupled('Churn', {}, (root) => {
    const [manager, counter] = [root.add('manager', Manager), root.add('counter', Counter)];
    const enrol = ({ add, connect }: Pick<typeof root, 'add' | 'connect'>, index: number): void => {
      const member = add(`member${index}`, Member);
      connect(manager.out.call, member.in.call);
      connect(member.out.report, counter.in.report);
    };
    for (let index = 0; index < members; index++) enrol(root, index);
    root.onRequest<number>((oldest, editor) => {
      editor.remove(`member${oldest}`);
      enrol(editor, members + oldest);
    });
  });
}

export const summary = (run: States): { reports: number } => run.stateOf('counter', Counter);
