// The page's policy forbids compiling text, and zod's mere attempt would be reported as a breach.
import { config } from 'zod/v4/core';

config({ jitless: true });
