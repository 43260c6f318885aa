// Loaded into every thread of the server in fake-clock-server.js, so that they all read the time that the test sets.
const { getEnvironmentData, isMainThread, setEnvironmentData } = require('node:worker_threads');
const { ShiftedClock } = require('#operations');

if (isMainThread) setEnvironmentData('time', new Float64Array(new SharedArrayBuffer(8)));
const time = getEnvironmentData('time');
ShiftedClock.prototype.now = () => time[0];

module.exports = time;
