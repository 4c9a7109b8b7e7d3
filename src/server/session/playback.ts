import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { framesOf, readRecording } from '../runs/recording.js';
import { RECORDING_ENDING } from '../shared/wire.js';
import { framesOfLog } from './log-playback.js';
import type { SourceFile } from './messages.js';
import type { ServerConnection } from './server-connection.js';

/** Sends a recording or a CD++ log to the server as frames, as if its run were taking place. */
export async function playBack(source: SourceFile, server: ServerConnection): Promise<void> {
  const { path } = source;
  const frames = path.toLowerCase().endsWith(RECORDING_ENDING)
    ? framesOf(readRecording(readFileSync(path), basename(path)))
    : framesOfLog(source);
  for await (const frame of frames) {
    while (server.isAhead(false)) {
      server.takeMessages();
      await server.wait();
    }
    await server.publish({ ...frame, info: frame.info && { ...frame.info, isReplay: true } });
  }
}
