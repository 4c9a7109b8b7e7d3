// A sweep's files travel to the worker processes in a bundle. The submitter replaces each path in a job with the file's
// name in the bundle, and the worker process replaces each name with the path of its own copy.
import { FileBundle, type UnpackedBundle } from '../../../formats/loader/dependencies/file-bundle.js';
import { ownSignature } from '../../../nats/version.js';
import type { Design } from '../design.js';
import type { Outcome, Replication } from '../replication.js';
import type { JobProcess } from './job-process.js';
import type { Job } from './protocol.js';

/** Collects the files that a sweep needs. This needs no server, and runs none of the model's code. */
export async function packSweep(design: Design): Promise<FileBundle> {
  const bundle = new FileBundle();
  bundle.nameOf(design.path);
  bundle.withNames(design.options);
  for (const { name, values } of design.axes) {
    for (const value of values) bundle.namesOfParams(design.path, { [name]: value });
  }
  await bundle.pack();
  // The first call hashes the whole build, which should not delay a heartbeat later.
  ownSignature();
  return bundle;
}

/** Makes a job of a replication, whose files must be in the bundle. */
export function jobOf({ path, params, until, options }: Replication, number: number, bundle: FileBundle): Job {
  return {
    path: bundle.nameOf(path),
    options: bundle.withNames(options),
    namesOfParams: bundle.namesOfParams(path, params),
    params,
    until,
    number,
  };
}

/** Runs a job on the local copies of its files. Errors and warnings name the files as the submitter knows them. */
export async function runJob(
  { path, params, namesOfParams, until, options }: Job,
  jobProcess: JobProcess,
  bundle: UnpackedBundle,
): Promise<Outcome | undefined> {
  const outcome = await jobProcess.run({
    path: bundle.pathOf(path),
    until,
    options: bundle.withPaths(options),
    params: { ...params, ...bundle.pathsOfParams(namesOfParams) },
  });
  if (outcome === undefined) return undefined;
  if ('error' in outcome) return { error: bundle.restorePaths(outcome.error) };
  return { ...outcome, warnings: outcome.warnings.map((warning) => bundle.restorePaths(warning)) };
}
