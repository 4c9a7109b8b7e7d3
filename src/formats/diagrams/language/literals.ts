// Checks and translates list literals and record literals.
import type { AnyNode, ArrayExpression, ObjectExpression } from 'acorn';
import { show } from '../../../core/errors.js';
import { hint } from '../../../core/names.js';
import { addIfNew } from '../../sets.js';
import { fail, keyName, limited } from './parse.js';
import type { Value } from './scope.js';
import { key } from './spelling.js';
import { listOf, NUMBER, spellType, UNKNOWN, type Type } from './types.js';

/** Translates an item or a field, and checks it against the type that is wanted there. */
type TranslateValue = (node: AnyNode, wanted?: Type) => Value;

/** The type of the items comes from `wanted`, or else from the first item. */
export function translateList(translate: TranslateValue, node: ArrayExpression, wanted: Type | undefined): Value {
  const elements = node.elements.map((element) => element ?? fail(node, 'this list has a gap', 'syntax'));
  if (wanted?.kind === 'event') {
    if (elements.length !== 2) fail(node, 'an event is [time, message]');
    const time = translate(elements[0], NUMBER);
    const message = translate(elements[1], wanted.message);
    return { text: `[${time.text}, ${message.text}]`, type: wanted };
  }
  let item = wanted?.kind === 'list' ? wanted.item : wanted === UNKNOWN ? UNKNOWN : undefined;
  const texts = elements.map((element) => {
    const { text, type } = translate(element, item);
    item ??= type;
    return text;
  });
  if (item === undefined) {
    fail(node, wanted ? `expected ${spellType(wanted)}, not a list` : 'nothing says what this empty list is to hold');
  }
  return { text: `[${texts.join(', ')}]`, type: limited(listOf(item), node), isFresh: true };
}

export function translateRecord(translate: TranslateValue, node: ObjectExpression, wanted: Type | undefined): Value {
  const wantedFields = wanted?.kind === 'record' ? wanted.fields : undefined;
  const fields = new Map<string, Type>();
  const written = new Set<string>();
  const texts = node.properties.map((property, index) => {
    if (property.type === 'SpreadElement') {
      // A record may have more fields at run time than its type says, and a later spread could overwrite others with
      // those.
      if (index > 0) fail(property, 'a spread must come first', 'syntax');
      const { text, type } = translate(property.argument);
      if (type.kind !== 'record') fail(property.argument, `expected a record, not ${spellType(type)}`);
      for (const [name, field] of type.fields) fields.set(name, field);
      return `...${text}`;
    }
    const name = keyName(property.key, property.computed);
    if (!addIfNew(written, name)) fail(property.key, `the field ${show(name)} is here twice`);
    if (wantedFields?.has(name) === false) {
      fail(property.key, `no field ${show(name)} is wanted here. ${hint(name, wantedFields.keys())}`, 'unknown-name');
    }
    const { text, type } = translate(property.value, wantedFields?.get(name));
    fields.set(name, type);
    return `${key(name)}: ${text}`;
  });
  if (fields.size === 0) fail(node, 'a record needs a field');
  return { text: `({ ${texts.join(', ')} })`, type: limited({ kind: 'record', fields }, node) };
}
