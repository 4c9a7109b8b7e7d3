// The command line as `profile` and `speedup` start it. They would have to hold all that the model prints.
import { muteStderr } from '../output/standard-streams.js';

muteStderr();
await import('../main.js');
