import { startCluster, testInTurn } from '../../support/cluster.js';
import { FULL } from '../../support/index.js';
import { checkThreads } from '../../support/properties.js';

testInTurn('random networks under random options end on a cluster as on one core', async () => {
  const { url } = await startCluster();
  await checkThreads(7, FULL ? 100 : 5, (options) => ({
    ...options,
    cluster: url,
    threads: undefined,
    sync: undefined,
  }));
});
