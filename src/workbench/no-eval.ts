// The page's content security policy forbids `eval`, and the browser would report zod's test for it as a violation.
import { config } from 'zod/v4/core';

config({ jitless: true });
