import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { messageOf } from '../../../core/errors.js';
import type { ColourBand } from '../../../server/shared/protocol.js';
import { useConnection } from '../../connection/hooks.js';
import { Choice, FileButton, Problem } from '../../ui/controls.js';
import { contentOf } from '../../ui/files.js';

/** Loads a `.pal` file from the served folder or from the browser's machine. The server parses both. */
export function PaletteFiles({ onLoad }: { onLoad: (bands: ColourBand[]) => void }): JSX.Element {
  const { client } = useConnection();
  const [names, setNames] = useState<readonly string[]>([]);
  const [problem, setProblem] = useState<string>();
  const showError = (error: unknown): void => setProblem(messageOf(error));
  useEffect(() => {
    client.catalogue().then(({ palettes }) => setNames(palettes), showError);
  }, []);
  const load = async (name: string, file?: File): Promise<void> => {
    onLoad(await client.call('POST', 'palette', { name, content: file && (await contentOf(file)) }));
    setProblem(undefined);
  };
  return (
    <>
      <div class="line">
        {names.length > 0 && (
          <Choice
            label="Palette from the folder"
            options={['From the folder…', ...names]}
            chosen={0}
            onChoose={(index) => index > 0 && void load(names[index - 1]).catch(showError)}
          />
        )}
        <FileButton
          label="Open .pal…"
          accept=".pal"
          onFiles={([file]) => void load(file.name, file).catch(showError)}
        />
      </div>
      <Problem text={problem} />
    </>
  );
}
