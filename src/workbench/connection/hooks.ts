import { createContext } from 'preact';
import { useContext, useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { Answers, Scene } from '../../server/shared/protocol.js';
import type { Question, SceneSpec } from '../../server/shared/requests.js';
import { keyOf } from '../../server/shared/wire.js';
import type { RunConnection } from './run-connection.js';

export const ConnectionContext = createContext<RunConnection | undefined>(undefined);

/** The connection of the run whose page holds this component. */
export function useConnection(): RunConnection {
  return useContext(ConnectionContext) as RunConnection;
}

/** Subscribes to a scene while the component is mounted, and returns the latest one. */
export function useScene<Spec extends SceneSpec>(spec: Spec): Scene<Spec['kind']> | undefined {
  const connection = useConnection();
  const key = keyOf(spec);
  useLayoutEffect(() => connection.subscribe(spec), [key]);
  return connection.scenes.value.get(key) as Scene<Spec['kind']> | undefined;
}

/** Asks about the structure, and again whenever it may have changed. An answer stays until the next has come. */
export function useAnswer<Asked extends Question>(question: Asked): Answers[Asked['verb']] | undefined {
  const connection = useConnection();
  const [answer, setAnswer] = useState<Answers[Asked['verb']]>();
  useEffect(() => {
    let isWanted = true;
    const take = (given?: Answers[Asked['verb']]): unknown => isWanted && setAnswer(given);
    if (connection.isLive.value) connection.ask(question).then(take, () => take());
    return () => (isWanted = false);
  }, [JSON.stringify(question), connection.structureVersion.value, connection.isLive.value]);
  return answer;
}
