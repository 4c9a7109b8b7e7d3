import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../core/errors.js';
import type { Client } from '../../server/shared/client.js';
import type { Catalogue } from '../../server/shared/protocol.js';
import type { NewRun } from '../../server/shared/requests.js';
import { isReplayFile } from '../../server/shared/wire.js';
import { askForNewFile, NEW_FILES } from '../editor/new-files.js';
import { editorAddressOf, openNewRun } from '../route.js';
import { Brand, FileButton, Icon, Problem } from '../ui/controls.js';
import { contentOf } from '../ui/files.js';
import { ModelForm } from './model-form.js';
import { RunList } from './run-list.js';

/** The first page: the folder's models, the form for a new run, and the list of runs. */
export function Home({ client }: { client: Client }): JSX.Element {
  const [catalogue, setCatalogue] = useState<Catalogue>();
  const [model, setModel] = useState('fire');
  const [problem, setProblem] = useState<string>();
  const showError = (error: unknown): void => setProblem(messageOf(error));
  useEffect(() => {
    const loadCatalogue = (): void => void client.catalogue().then(setCatalogue, showError);
    document.title = 'warpdevs workbench';
    loadCatalogue();
    // The user may have saved a new file in another window.
    addEventListener('focus', loadCatalogue);
    return () => removeEventListener('focus', loadCatalogue);
  }, [client]);

  const replay = (name: string, files?: NewRun['files']): Promise<void> =>
    openNewRun(client, { spec: { model: name, params: [], startsPaused: false, isFilmed: true }, files });
  const upload = async (chosen: File[]): Promise<void> => {
    const { name } = chosen.find((file) => isReplayFile(file.name)) ?? {};
    if (name === undefined) throw new Error('Choose a .warprec file, or a .log file with its .ma file and other parts');
    await replay(name, await Promise.all(chosen.map(async (file) => [file.name, await contentOf(file)])));
  };
  const list = (title: string, names: readonly string[] = [], choose: (name: string) => void): JSX.Element => (
    <>
      <h2>{title}</h2>
      {names.length === 0 && <p class="hint">None</p>}
      {names.map((name) => (
        <button class="row" aria-current={name === model} onClick={() => choose(name)}>
          {name}
        </button>
      ))}
    </>
  );

  return (
    <div class="page">
      <header class="top">
        <Brand />
        <span class="hint cut">{catalogue?.folder}</span>
        <span class="spacer" />
        <a class="hint" href="licences.txt">
          Licences
        </a>
      </header>
      <Problem text={problem} />
      <div class="body">
        <nav class="side catalogue" aria-label="Models">
          {list('Built in', catalogue?.builtIn, setModel)}
          <h2>New</h2>
          {NEW_FILES.map((kind) => (
            <button
              class="row"
              onClick={() => askForNewFile(client, kind, (name) => (location.hash = editorAddressOf(name) ?? ''))}
            >
              <Icon name="plus" />
              {kind.label}
            </button>
          ))}
          {list('In this folder', catalogue?.models, setModel)}
          {list('Recordings and logs', catalogue?.replays, (name) => void replay(name).catch(showError))}
          {catalogue?.isCut === true && <p class="hint">The folder is large, so only its nearest files are listed.</p>}
          <FileButton label="Open a recording…" multiple onFiles={(files) => void upload(files).catch(showError)} />
        </nav>
        <main class="home">
          {catalogue && <ModelForm key={model} client={client} model={model} options={catalogue.options} />}
          <RunList client={client} />
        </main>
      </div>
    </div>
  );
}
