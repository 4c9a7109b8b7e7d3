import { describe, expect, test } from 'vitest';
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
