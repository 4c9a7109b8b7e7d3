import { createContext, type ComponentChildren, type JSX, type Ref } from 'preact';
import { useContext, useLayoutEffect, useState } from 'preact/hooks';
import { useConnection } from '../connection/hooks.js';
import { IconButton } from './controls.js';

export const PanelContext = createContext({ title: '', close: (): unknown => undefined });

interface Props {
  readonly tools?: ComponentChildren;
  readonly children: ComponentChildren;
  readonly body?: Ref<HTMLDivElement>;
}

/** The frame of a view. While it is mounted, the view counts as open for the Governor. */
export function Panel({ tools, children, body }: Props): JSX.Element {
  const connection = useConnection();
  const { title, close } = useContext(PanelContext);
  const [isLarge, setIsLarge] = useState(false);
  useLayoutEffect(() => connection.subscribe(), []);
  return (
    <section class={`panel ${isLarge ? 'large' : ''}`} aria-label={title}>
      <header>
        <h2>{title}</h2>
        {tools}
        <span class="group">
          <IconButton
            icon="enlarge"
            label="Fill the window"
            aria-pressed={isLarge}
            onClick={() => setIsLarge(!isLarge)}
          />
          <IconButton icon="close" label="Close the view" onClick={close} />
        </span>
      </header>
      <div class="content" ref={body}>
        {children}
      </div>
    </section>
  );
}
