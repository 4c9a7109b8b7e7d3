import console from 'node:console';
import { atomic } from 'warpdevs';
import { FACTOR } from './factor.mjs';

export const params = { x: 0 };
export default () => atomic({ name: 'Idle' });

export function summary(_, { x }) {
  console.log(`ran ${x}`);
  return { twice: FACTOR * x };
}
