import type { Scheduler } from 'warpdevs';

/** For models in which all that are active are due at the same time. */
const timeSlices: Scheduler = {
  start(times) {
    const active = new Int32Array(times.length);
    let size = 0;
    return {
      update(models, count) {
        for (let index = 0; index < count; index++) {
          if (times[models[index]] < Infinity) active[size++] = models[index];
        }
      },
      peek: () => (size > 0 ? active[0] : -1),
      take(due) {
        const count = size;
        due.set(active.subarray(0, count));
        size = 0;
        return count;
      },
    };
  },
};

export default timeSlices;
