// The schema of a diagram's `*.ddml.json` file. The order of the keys here is the order in which they are written.
import * as z from '../../vendor/zod.js';

export const VERSION = 1;
export const LIBRARY_NAMES = ['Generator', 'Script', 'Server', 'Collector', 'Tally', 'TimeWeightedTally'] as const;

const id = z
  .string()
  .regex(/^[A-Za-z][\w-]{0,63}$/, 'an id is a letter, then up to 63 letters, digits, "_" or "-"')
  .meta({ id: 'id', description: 'Unique in the document. It stays when the element is renamed.' });
const name = z.string().max(200).meta({ id: 'name', description: 'Any text.' });
const type = z.string().meta({ id: 'type', description: 'Such as number, Job[] or { size: number }.' });
const expression = z.string().meta({ id: 'expression', description: 'In a subset of TypeScript.' });
const statements = z.string().meta({ id: 'statements', description: 'In a subset of TypeScript.' });
const file = z.string().min(1).meta({ id: 'file', description: 'Relative to this document, with "/".' });
const listOf = <Item extends z.ZodType>(item: Item): z.ZodDefault<z.ZodArray<Item>> => z.array(item).default([]);

const param = z.strictObject({ id, name, type, default: expression }).meta({ id: 'param' });
const port = z.strictObject({ id, name, type }).meta({ id: 'port' });
const variable = z.strictObject({ id, name, type, initial: expression.optional() });
const phase = z.strictObject({ id, name, timeAdvance: expression });

const guard = expression.optional();
const action = statements.optional();
const transition = z.discriminatedUnion('kind', [
  z.strictObject({ id, kind: z.literal('internal'), from: id, to: id, guard, output: statements.optional(), action }),
  z.strictObject({
    id,
    kind: z.literal('external'),
    from: id,
    to: id,
    port: name.optional().describe('Without one, the arrow takes all the input at once.'),
    guard,
    action,
    keepSchedule: z.boolean().optional(),
  }),
  z.strictObject({ id, kind: z.literal('confluent'), from: id, to: id, guard, action }),
]);

const recorded = z.strictObject({ name, type }).meta({ id: 'recorded', description: 'Verified when a run starts.' });
const recordedPorts = { inputs: listOf(recorded), outputs: listOf(recorded) };
const model = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('diagram'), file }),
  z.strictObject({ kind: z.literal('library'), name: z.enum(LIBRARY_NAMES), type: type.optional() }),
  z.strictObject({ kind: z.literal('code'), file, export: name, params: listOf(recorded), ...recordedPorts }),
  z.strictObject({ kind: z.literal('cdpp'), file, name, classes: file.optional(), ...recordedPorts }),
]);
const component = z.strictObject({ id, name, model, params: listOf(z.strictObject({ name, value: expression })) });
const end = z
  .strictObject({ component: id.optional(), port: name })
  .meta({ id: 'end', description: "Without a component, it is the diagram's own port." });
const coupling = z.strictObject({ id, from: end, to: end, transfer: expression.optional() });
const flag = z.strictObject({ id, components: z.array(id).describe('In order of priority.') });
const result = z.strictObject({ id, name, path: z.string(), field: name });

const point = z.strictObject({ x: z.number(), y: z.number() }).meta({ id: 'point' });
const layout = z
  .record(id, z.union([point, z.strictObject({ via: z.array(point) })]))
  .default({})
  .meta({ id: 'layout', description: "By id: a node's top left corner, or the bends of a line. It has no meaning." });

const opening = { $schema: z.string().optional(), ddml: z.literal(VERSION) };
const common = {
  name,
  description: z.string().optional(),
  until: z.number().min(0).optional(),
  params: listOf(param),
  inputs: listOf(port),
  outputs: listOf(port),
};

export const diagramSchema = z
  .discriminatedUnion('kind', [
    z.strictObject({
      ...opening,
      kind: z.literal('atomic'),
      ...common,
      variables: listOf(variable),
      phases: listOf(phase).describe('The model starts in the first.'),
      transitions: listOf(transition).describe('Of several that apply, the first is taken.'),
      layout,
    }),
    z.strictObject({
      ...opening,
      kind: z.literal('coupled'),
      ...common,
      components: listOf(component),
      couplings: listOf(coupling),
      select: listOf(flag),
      summary: listOf(result),
      layout,
    }),
  ])
  .meta({ title: `A warpdevs diagram, version ${VERSION}` });

export type Diagram = z.output<typeof diagramSchema>;
export type AtomicDiagram = Extract<Diagram, { kind: 'atomic' }>;
export type CoupledDiagram = Extract<Diagram, { kind: 'coupled' }>;
export type Phase = z.output<typeof phase>;
export type Transition = z.output<typeof transition>;
export type Component = z.output<typeof component>;
export type ModelReference = z.output<typeof model>;
export type Recorded = z.output<typeof recorded>;
export type Coupling = z.output<typeof coupling>;
export type End = z.output<typeof end>;

/** The keys and indexes that lead from the top of a document to a value. */
export type JsonPath = readonly (string | number)[];

/** Lists every element that has an id, with its path in the document. */
export function elementsOf(diagram: Diagram): { readonly id: string; readonly path: JsonPath }[] {
  return Object.entries(diagram).flatMap(([key, value]) =>
    Array.isArray(value) ? value.map(({ id }: { id: string }, index) => ({ id, path: [key, index] })) : [],
  );
}

export function emptyDiagram<Kind extends Diagram['kind']>(kind: Kind, name: string): Extract<Diagram, { kind: Kind }> {
  return diagramSchema.parse({ ddml: VERSION, kind, name }) as Extract<Diagram, { kind: Kind }>;
}

/** The format as a JSON Schema, for editors. */
export function jsonSchema(): object {
  return z.toJSONSchema(diagramSchema, { io: 'input', target: 'draft-7' });
}

/** Whether an optional text is present. A blank text counts as left out. */
export function isGiven(text: string | undefined): text is string {
  return text !== undefined && text.trim() !== '';
}
