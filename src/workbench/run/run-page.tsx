import type { JSX } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import type { Client } from '../../server/shared/client.js';
import { LinkContext } from '../connection/hooks.js';
import { Link } from '../connection/run-connection.js';
import { Desk } from './view-grid.js';
import { Header } from './header.js';
import { Inspector } from './inspector.js';
import { Notices } from './notices.js';
import { Toolbar } from './toolbar.js';
import { Tree } from './tree.js';

export function RunPage({ client, id }: { client: Client; id: string }): JSX.Element {
  const link = useMemo(() => new Link(client, id), []);
  useEffect(() => () => link.close(), []);
  const info = link.info.value;
  return (
    <LinkContext.Provider value={link}>
      <div class="page">
        <Header />
        <Toolbar />
        <Notices />
        <div class="body">
          {link.isLive.value && (
            <aside class="side">
              <Tree />
              <Inspector />
            </aside>
          )}
          {info && <Desk info={info} />}
        </div>
      </div>
    </LinkContext.Provider>
  );
}
