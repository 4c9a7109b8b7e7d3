import { cases, isSmall, testEverySchedulerOn } from './conformance-cases.js';

testEverySchedulerOn(cases.filter(isSmall));
