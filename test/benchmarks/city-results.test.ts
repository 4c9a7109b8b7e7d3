import { testCities } from './city-results.js';

testCities((size) => size < 16);
