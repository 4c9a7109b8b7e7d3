import console from 'node:console';
import { atomic } from 'warpdevs';

export const params = { x: 0 };
export default () => atomic({ name: 'Idle' });

export function summary(_, { x }) {
  console.log(`ran ${x}`);
  return { twice: 2 * x, never: NaN };
}
