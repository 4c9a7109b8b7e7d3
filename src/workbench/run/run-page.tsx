import type { JSX } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import type { Client } from '../../server/shared/client.js';
import { ConnectionContext } from '../connection/hooks.js';
import { RunConnection } from '../connection/run-connection.js';
import { Header } from './header.js';
import { Inspector } from './inspector.js';
import { Notices } from './notices.js';
import { Toolbar } from './toolbar.js';
import { Tree } from './tree.js';
import { ViewGrid } from './view-grid.js';

/** The page of one run. It owns the connection that all its parts use. */
export function RunPage({ client, id }: { client: Client; id: string }): JSX.Element {
  const connection = useMemo(() => new RunConnection(client, id), []);
  useEffect(() => () => connection.close(), []);
  const info = connection.info.value;
  return (
    <ConnectionContext.Provider value={connection}>
      <div class="page">
        <Header />
        <Toolbar />
        <Notices />
        <div class="body">
          {connection.isLive.value && (
            <aside class="side">
              <Tree />
              <Inspector />
            </aside>
          )}
          {info && <ViewGrid info={info} />}
        </div>
      </div>
    </ConnectionContext.Provider>
  );
}
