export const DECLARED = [
  ['n', 'number', '3'],
  ['flag', 'boolean', 'true'],
  ['word', 'string', "'a'"],
  ['list', 'number[]', '[1, 2]'],
  ['other', 'number[]', '[]'],
  ['job', '{ size: number; tags: string[] }', "{ size: 5, tags: ['x'] }"],
  ['rng', 'RandomStream'],
];
