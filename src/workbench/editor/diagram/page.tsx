import type { JSX } from 'preact';
import type { Client } from '../../../server/shared/client.js';
import { FileBar } from '../file-bar.js';
import { FilePage } from '../file-page.js';
import { Canvas } from './canvas.js';
import { Editor } from './editor.js';
import { Outline } from './panels/outline.js';
import { Palette } from './panels/palette.js';
import { Problems } from './panels/problems.js';
import { Toolbar } from './panels/toolbar.js';
import { Properties } from './properties/panel.js';

export function DiagramPage({ client, id }: { client: Client; id: string }): JSX.Element {
  return (
    <FilePage name={id} open={() => Editor.open(client, id)}>
      {(editor) => (
        <div class="page">
          <FileBar file={editor.file}>
            <Toolbar editor={editor} />
          </FileBar>
          <div class="body">
            <aside class="side narrow">
              <Palette editor={editor} />
            </aside>
            <main class="stack">
              <Canvas editor={editor} />
              <Problems editor={editor} />
            </main>
            <aside class="side right">
              <Properties editor={editor} />
              <Outline editor={editor} />
            </aside>
          </div>
        </div>
      )}
    </FilePage>
  );
}
