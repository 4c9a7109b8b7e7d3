import type { CommandSpec } from '../options/flags.js';

/** The commands as `warpdevs --help` lists them. */
export const SUMMARIES = {
  'run [options] <model>': 'simulate a model',
  'sweep [options] <model>': 'run a model over a grid of parameters, and estimate the numbers of its summary',
  'graph [options] <model>': "draw a model's structure",
  'profile [options] <model>': 'rank the schedulers, and the ways of copying and saving, on a model',
  'speedup [options] <model>': 'draw speedup and efficiency: measured up to the cores, and predicted beyond',
  'check [options] <model>': "report a model's errors, and what in it is ignored, without running it",
  'generate [options] <diagram>': 'write a diagram, and those that it uses, as TypeScript',
  'convert [options] <file>': "turn a coupled diagram's structure into a CD++ model, or the other way round",
  'drawlog [options] <log>': 'turn a CD++ log into .drw text and PNG frames',
  'serve [options] [folder]': 'open the workbench: watch, steer and share simulations in the browser',
  'submit [options] <model>': 'run a model on a server, and fetch the results',
  'worker [options]': "offer this machine's cores to a cluster. Whoever can publish there can run code here",
  'list [model]': 'show the built-in models, their parameters and the schedulers',
};

/** The file of each command declares its flags and does its work. Only the one that is called is loaded. */
export const COMMANDS: Readonly<Record<string, () => Promise<{ command: CommandSpec }>>> = {
  run: () => import('./run.js'),
  sweep: () => import('./sweep.js'),
  graph: () => import('./graph.js'),
  profile: () => import('./profile.js'),
  speedup: () => import('./speedup.js'),
  check: () => import('./check.js'),
  generate: () => import('./generate.js'),
  convert: () => import('./convert.js'),
  drawlog: () => import('./drawlog.js'),
  serve: () => import('./serve.js'),
  submit: () => import('./submit.js'),
  worker: () => import('./worker.js'),
  list: () => import('./list.js'),
};
