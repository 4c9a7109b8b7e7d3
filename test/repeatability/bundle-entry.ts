// What a bundle gives on another engine.
import * as elementary from '../../dist/native-free/math/index.js';
import { mathFingerprint } from '../../dist/native-free/math-fingerprint.js';
import { cdppDrawHashes, cdppFunctionHashes, digests, elementaryHashes, streamHashes } from './values.js';

export default () => ({
  values: {
    elementary: elementaryHashes(elementary),
    streams: streamHashes(),
    cdppFunctions: cdppFunctionHashes(),
    cdppDraws: cdppDrawHashes(),
    digests: digests(),
  },
  ownMath: elementaryHashes(Object.fromEntries(Object.keys(elementary).map((name) => [name, Math[name]]))),
  fingerprint: mathFingerprint(),
});
