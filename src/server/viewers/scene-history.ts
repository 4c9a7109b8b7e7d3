import type { PackedScene } from '../session/messages.js';

/** What a frame costs beside its bytes. */
const OVERHEAD_BYTES = 300;

/** The scenes of one view through a run. When it must shrink, it keeps every other frame, so it still spans the run. */
export class SceneHistory {
  bytes = 0;
  frames: PackedScene[] = [];
  private stride = 1;
  private offered = 0;
  /** The latest frame is always there, but stays only if it falls on the stride. */
  private isLastKept = true;

  add(scene: PackedScene): void {
    const last = this.frames.at(-1);
    const isSameInstant = last?.time === scene.time;
    if (last !== undefined && (isSameInstant || !this.isLastKept)) {
      this.bytes -= sizeOf(this.frames.pop() as PackedScene);
    }
    if (!isSameInstant) this.isLastKept = this.offered++ % this.stride === 0;
    this.frames.push(scene);
    this.bytes += sizeOf(scene);
  }

  /** Returns false if there is nothing left to drop. */
  thin(): boolean {
    const { length } = this.frames;
    if (length <= 2) return false;
    this.frames = this.frames.filter((_, index) => index % 2 === 0 || index === length - 1);
    this.bytes = this.frames.reduce((sum, frame) => sum + sizeOf(frame), 0);
    this.isLastKept &&= length % 2 === 1;
    this.stride *= 2;
    return true;
  }
}

function sizeOf({ bytes }: PackedScene): number {
  return bytes.length + OVERHEAD_BYTES;
}
