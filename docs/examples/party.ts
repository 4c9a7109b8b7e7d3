import { atomic, coupled, KEEP_SCHEDULE, port, type States } from 'warpdevs';

type Request = { invite: number } | 'leave';

const Host = atomic({
  name: 'Host',
  inputs: { thanks: port.number() },
  state: { invites: false, invited: 0, thanks: 0 },
  timeAdvance: () => 1,
  internal: (s) => void (s.invites = true),
  external(s, inputs) {
    s.thanks += inputs.thanks.length;
    return KEEP_SCHEDULE;
  },
  restructure(s, changes) {
    if (s.invites) changes.request({ invite: s.invited++ });
    s.invites = false;
  },
});

const Guest = atomic({
  name: 'Guest',
  outputs: { thanks: port.number() },
  timeAdvance: () => 2.5,
  output: (_, out) => out.thanks(1),
  restructure: (_, changes) => changes.request('leave'),
});

export default coupled('Party', {}, (party) => {
  const host = party.add('host', Host);
  party.onRequest<Request>(
    (request, editor, from) => {
      if (request === 'leave') return editor.remove(from);
      const guest = editor.add(`guest${request.invite}`, Guest);
      editor.connect(guest.out.thanks, host.in.thanks);
    },
    { uses: [Guest] },
  );
});

export const summary = (run: States): unknown => ({
  thanks: run.stateOf('host', Host).thanks,
  guests: [...run.statesOf(Guest)].length,
});
