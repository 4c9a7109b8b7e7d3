import { plainHeap } from './heap-of-all.js';

export default plainHeap(true);
