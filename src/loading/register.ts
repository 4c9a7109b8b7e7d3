// Importing this makes the thread able to import TypeScript.
import { register } from 'node:module';

register('./hooks.js', import.meta.url);
