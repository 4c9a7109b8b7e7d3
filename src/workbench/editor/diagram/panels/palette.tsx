import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { LIBRARY_NAMES, type ModelReference } from '../../../../formats/diagrams/document.js';
import { isDiagramFile, relativeFile, stemOf } from '../../../../formats/diagrams/paths.js';
import type { ExportedModel } from '../../../../server/shared/editor-protocol.js';
import type { Point } from '../../../drawing/geometry.js';
import { Stroke } from '../../../drawing/svg/line-shape.js';
import { frameOf } from '../../../drawing/svg/node-shape.js';
import type { UnplacedNode } from '../../../drawing/types.js';
import { Icon } from '../../../ui/controls.js';
import { theme } from '../../../ui/theme.js';
import { folderOf } from '../../folder.js';
import { askForNewFile, NEW_DIAGRAMS } from '../../new-files.js';
import { add, addComponent, addPlain } from '../adding.js';
import { focusProperties } from '../commands.js';
import type { Editor } from '../editor.js';

const PHASES = [
  ['Finite phase', 'finite', '1'],
  ['Passive phase', 'passive', 'Infinity'],
  ['Transient phase', 'transient', '0'],
] as const;
const ARROWS = [
  ['Internal', 'internal'],
  ['External', 'external'],
  ['Confluent', 'confluent'],
] as const;

interface Props {
  readonly editor: Editor;
}

/** The panel of things that can be added to the diagram. */
export function Palette({ editor }: Props): JSX.Element {
  return (
    <section class={`palette ${editor.content.value.kind}`} aria-label="Palette">
      {editor.content.value.kind === 'atomic' ? <AtomicPalette editor={editor} /> : <CoupledPalette editor={editor} />}
    </section>
  );
}

function AtomicPalette({ editor }: Props): JSX.Element {
  return (
    <>
      <h2>Phases</h2>
      {PHASES.map(([label, look, timeAdvance]) => (
        <Item editor={editor} look={look} put={(at) => add(editor, 'phases', { name: 'phase1', timeAdvance }, at)}>
          {label}
        </Item>
      ))}
      <h2>Arrows</h2>
      {ARROWS.map(([label, look]) => (
        <button
          class="row"
          aria-current={editor.arrowKind.value === look}
          onClick={() => (editor.arrowKind.value = look)}
        >
          <svg class="sample" viewBox="0 0 34 20" aria-hidden="true">
            <Stroke
              line={{
                look,
                points: [
                  { x: 0, y: 10 },
                  { x: 35, y: 10 },
                ],
                radius: 0,
              }}
              marks={{}}
              colours={theme.value}
            />
          </svg>
          {label}
        </button>
      ))}
      <p class="hint">Choose a kind, then drag from the knob of a phase.</p>
    </>
  );
}

function CoupledPalette({ editor }: Props): JSX.Element {
  const { client, name: own, catalogue, showError } = editor.file;
  const loadCatalogue = (): void => void client.catalogue().then((found) => (catalogue.value = found), showError);
  useEffect(() => {
    addEventListener('focus', loadCatalogue);
    return () => removeEventListener('focus', loadCatalogue);
  }, []);
  const diagramAt = (name: string): ModelReference => ({ kind: 'diagram', file: relativeFile(own, name) });
  const { models, sources } = catalogue.value;
  return (
    <>
      <h2>Ports and flags</h2>
      <Item editor={editor} look="input" put={(at) => addPlain(editor, 'inputs', at)}>
        Input
      </Item>
      <Item editor={editor} look="output" put={(at) => addPlain(editor, 'outputs', at)}>
        Output
      </Item>
      <Item editor={editor} look="flag" put={(at) => addPlain(editor, 'select', at)}>
        Select flag
      </Item>
      <h2>Library</h2>
      {LIBRARY_NAMES.map((name) => (
        <ModelItem editor={editor} model={{ kind: 'library', name }} label={name} />
      ))}
      <h2>Diagrams</h2>
      {models
        .filter((name) => isDiagramFile(name) && name !== own)
        .map((name) => (
          <ModelItem editor={editor} model={diagramAt(name)} label={folderOf(name) + stemOf(name)} />
        ))}
      {NEW_DIAGRAMS.map((kind) => (
        <button
          class="row hint"
          onClick={() =>
            askForNewFile(
              client,
              kind,
              (name) => (loadCatalogue(), addComponent(editor, diagramAt(name))),
              folderOf(own),
            )
          }
        >
          <Icon name="plus" />
          New {kind.label.toLowerCase()}…
        </button>
      ))}
      <h2>Models in code</h2>
      <p class="hint">{sources.length === 0 ? 'The folder has no .ts or .js file.' : 'Opening a file here runs it.'}</p>
      {sources.map((name) => (
        <Source key={name} editor={editor} name={name} />
      ))}
    </>
  );
}

/** A file of code, which expands to the models that it exports. */
function Source({ editor, name }: Props & { name: string }): JSX.Element {
  const [models, setModels] = useState<readonly ExportedModel[]>();
  const { client, name: own, showError } = editor.file;
  const toggle = (): unknown => (models ? setModels(undefined) : client.exportsOf(name).then(setModels, showError));
  return (
    <>
      <button class="row" aria-expanded={models !== undefined} onClick={toggle}>
        <Icon name={models ? 'down' : 'right'} />
        <span class="cut">{name}</span>
      </button>
      {models?.length === 0 && <p class="hint">It exports no atomic or coupled definition.</p>}
      {models?.map((model) => (
        <ModelItem
          editor={editor}
          model={{ kind: 'code', file: relativeFile(own, name), ...model }}
          label={model.export === 'default' ? stemOf(name) : model.export}
        />
      ))}
    </>
  );
}

function ModelItem({ editor, model, label }: Props & { model: ModelReference; label: string }): JSX.Element {
  return (
    <Item editor={editor} look="component" put={(at) => addComponent(editor, model, at)}>
      {label}
    </Item>
  );
}

interface ItemProps extends Props {
  readonly look: UnplacedNode['look'];
  readonly put: (at?: Point) => void | Promise<void>;
  readonly children: ComponentChildren;
}

/** An entry that is added by a click, or by dragging it onto the canvas. The new element's name then gets the focus. */
function Item({ editor, look, put, children }: ItemProps): JSX.Element {
  const [ghost, setGhost] = useState<Point>();
  const wasDragged = useRef(false);
  const { viewport, file } = editor;
  const putAt = (at?: Point): void => void Promise.resolve(put(at)).then(focusProperties, file.showError);
  const isOn = (element: Element | null, { clientX, clientY }: PointerEvent): boolean =>
    element?.contains(document.elementFromPoint(clientX, clientY)) === true;
  return (
    <button
      class="row item"
      onPointerDown={(event) => event.button === 0 && event.currentTarget.setPointerCapture(event.pointerId)}
      onPointerMove={(event) => {
        const isHeld = event.currentTarget.hasPointerCapture(event.pointerId);
        if (isHeld && (ghost || !isOn(event.currentTarget, event))) setGhost({ x: event.clientX, y: event.clientY });
      }}
      onPointerUp={(event) => {
        wasDragged.current = !isOn(event.currentTarget, event);
        if (isOn(viewport.element, event)) putAt(viewport.under(event));
      }}
      onLostPointerCapture={() => setGhost(undefined)}
      // A click that comes from the keyboard has a `detail` of 0.
      onClick={({ detail }) => (detail === 0 || !wasDragged.current) && putAt()}
    >
      <svg class={`sample ${look}`} viewBox="-2 -2 94 54" aria-hidden="true">
        <path d={frameOf({ look, width: 90, height: 50 })} />
        {look === 'passive' && <rect x="9" y="9" width="72" height="32" />}
      </svg>
      <span class="cut">{children}</span>
      {ghost && (
        <span class="ghost" style={{ left: `${ghost.x}px`, top: `${ghost.y}px` }}>
          {children}
        </span>
      )}
    </button>
  );
}
