import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { framesOf, readRecording } from '../runs/recording.js';
import { RECORDING_ENDING } from '../shared/wire.js';
import { framesOfLog } from './log-playback.js';
import type { Assignment } from './messages.js';
import type { ServerConnection } from './server-connection.js';

/** Hands a file of an earlier run to the server as if that run took place now. */
export async function playBack(assignment: Assignment, server: ServerConnection): Promise<void> {
  const { path } = assignment;
  const frames = path.toLowerCase().endsWith(RECORDING_ENDING)
    ? framesOf(readRecording(readFileSync(path), basename(path)))
    : framesOfLog(assignment);
  for await (const frame of frames) {
    while (server.isAhead(false)) {
      server.takeMessages();
      await server.wait();
    }
    await server.publish({ ...frame, info: frame.info && { ...frame.info, isReplay: true } });
  }
}
