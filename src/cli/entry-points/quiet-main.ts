// The command line as `profile` and `speedup` start it. It drops what the model prints, which they would have to
// buffer.
import { muteStderr } from '../output/standard-streams.js';

muteStderr();
await import('../main.js');
