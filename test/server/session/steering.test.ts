import { describe, expect, test } from 'vitest';
import { PROTOCOL_NAMES } from '../../../dist/src/simulation/options/protocols.js';
import { opened, testSteeringOn } from './steering.js';

describe('on one core', () => testSteeringOn({}));

test('the page is served, with the script and the style that it names', async () => {
  const { server } = await opened('bursts.ts');
  const page = await fetch(server.origin);
  expect(page.headers.get('content-security-policy')).toContain("default-src 'self'");
  const names = [...(await page.text()).matchAll(/(?:src|href)="([^"]+)"/g)].map(([, name]) => name);
  const answers = await Promise.all(names.map((name) => fetch(new URL(name, server.origin))));
  const types = answers.map(({ ok, headers }) => ok && headers.get('content-type').split(';')[0]);
  expect(types.sort()).toEqual(['image/svg+xml', 'text/css', 'text/javascript']);
});

test("a run can be started with each protocol that the page's form offers", async () => {
  const { server } = await opened('bursts.ts');
  const { options } = await server.call('GET', 'catalogue');
  const { choices, needsWorkers } = options.find(({ name }) => name === 'sync');
  expect({ choices, needsWorkers }).toEqual({ choices: ['automatic', ...PROTOCOL_NAMES], needsWorkers: true });
  for (const sync of PROTOCOL_NAMES) expect((await server.start('bursts.ts', { sync })).spec.sync).toBe(sync);
  await expect(server.start('bursts.ts', { sync: 'automatic' })).rejects.toThrow('400 spec.sync');
});
