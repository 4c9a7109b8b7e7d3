import type { Allocator } from 'warpdevs/parallel';

const roundRobin: Allocator = ({ units, workers }) => Array.from({ length: units }, (_, unit) => unit % workers);

export default roundRobin;
