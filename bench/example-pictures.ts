// Draws the pictures of the manual's cell spaces: node --import warpdevs/register bench/example-pictures.ts
import { mkdirSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Simulation } from 'warpdevs';
import { readCells } from 'warpdevs/cells';
import { framePng } from '../dist/src/formats/cdpp/logs/picture.js';
import { readGiven } from '../dist/src/formats/cdpp/model.js';
import { colourBy, colourOnRamp, readPalette, type Colour } from '../dist/src/formats/cdpp/logs/palette.js';
import { spacesOf } from '../dist/src/cells/assembly.js';
import { ModelFile } from '../dist/src/formats/loader/model-file.js';

const inDocs = (path: string): string => fileURLToPath(new URL(`../docs/${path}`, import.meta.url));

async function draw(file: string, until: number, colourOf: (value: number) => Colour, params = {}): Promise<void> {
  const model = (await ModelFile.load(inDocs(`examples/${file}`), params)).build();
  const [{ path, shape }] = spacesOf(model);
  const simulation = new Simulation(model);
  simulation.run({ until });
  const picture = framePng(readCells(simulation, path), shape, colourOf, shape.length > 2 ? 5 : undefined);
  writeFileSync(inDocs(`pictures/${file.replace(/\..*/, '.png')}`), picture);
}

const palette = readPalette(readGiven(inDocs('examples/wildfire.pal')));
mkdirSync(inDocs('pictures'), { recursive: true });
await draw('life.ts', 100, colourOnRamp);
await draw('heat.ts', 1500, (degrees) => colourOnRamp(Math.sqrt((degrees - 20) / 480)));
await draw('wildfire.ma', 45 * 60_000, (value) => colourBy(palette, value), { events: inDocs('examples/wildfire.ev') });
await draw('crystal.ma', 1100, (value) => colourOnRamp(value === 0 ? 0 : 1 - value / 18));
