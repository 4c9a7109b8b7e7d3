import type { PackedScene } from '../session/messages.js';

/** An estimate of the memory that a frame takes besides its bytes. */
const OVERHEAD_BYTES = 300;

/**
 * The scenes of one view through a run, which the manual calls a film. To shrink, it drops every other frame and from
 * then on keeps half as many new ones. So it always spans the whole run evenly, and ends with the latest scene.
 */
export class SceneHistory {
  bytes = 0;
  frames: PackedScene[] = [];
  private stride = 1;
  private offered = 0;
  /** Whether the latest frame falls on the stride. If not, the next frame replaces it. */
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

  /** Drops every other frame. Returns false if there is nothing left to drop. */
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
