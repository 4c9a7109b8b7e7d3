// What the current step holds for a model, as bits. They select its transition.
export const IDLE = 0;
export const DUE = 1;
export const RECEIVED = 2;
/** Permanent: another worker runs this model. */
export const FOREIGN = 4;
