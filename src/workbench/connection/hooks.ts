import { createContext } from 'preact';
import { useContext, useEffect, useLayoutEffect, useState } from 'preact/hooks';
import type { Answers, Scene } from '../../server/shared/protocol.js';
import type { Question, SceneSpec } from '../../server/shared/requests.js';
import { keyOf } from '../../server/shared/wire.js';
import type { Link } from './run-connection.js';

export const LinkContext = createContext<Link | undefined>(undefined);

export function useLink(): Link {
  return useContext(LinkContext) as Link;
}

/** The latest scene of that kind, for as long as the component shows it. */
export function useScene<Spec extends SceneSpec>(spec: Spec): Scene<Spec['kind']> | undefined {
  const link = useLink();
  const key = keyOf(spec);
  useLayoutEffect(() => link.claim(spec), [key]);
  return link.scenes.value.get(key) as Scene<Spec['kind']> | undefined;
}

/** An answer about the structure. The one before stays until the next has come. */
export function useAnswer<Asked extends Question>(question: Asked): Answers[Asked['verb']] | undefined {
  const link = useLink();
  const [answer, setAnswer] = useState<Answers[Asked['verb']]>();
  useEffect(() => {
    let isWanted = true;
    const take = (given?: Answers[Asked['verb']]): unknown => isWanted && setAnswer(given);
    if (link.isLive.value) link.ask(question).then(take, () => take());
    return () => (isWanted = false);
  }, [JSON.stringify(question), link.structureVersion.value, link.isLive.value]);
  return answer;
}
