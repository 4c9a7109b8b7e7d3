import type { ComponentType, JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import { Problem } from './controls.js';

/** A component whose code is fetched when it is first shown. */
export function lazy<Props extends object>(load: () => Promise<ComponentType<Props>>): (props: Props) => JSX.Element {
  return (props) => {
    const [{ Loaded, problem }, setState] = useState<{ Loaded?: ComponentType<Props>; problem?: string }>({});
    useLayoutEffect(() => {
      load().then(
        (component) => setState({ Loaded: component }),
        (error: unknown) => setState({ problem: messageOf(error) }),
      );
    }, []);
    return Loaded ? <Loaded {...props} /> : <Problem text={problem} />;
  };
}
