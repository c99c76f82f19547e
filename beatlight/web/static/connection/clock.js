// Tells when something happened on beatlight's clock, so that a slow network does not delay a tap.

// Two computers' clocks drift apart by less than this.
const DRIFT = 1e-4;

let offsetS = -Infinity;
let notedS = 0;

// Notes a reading of beatlight's clock. Each is stale by however long it travelled, so the one that
// seems furthest ahead is best.
export function noteClock(clockS, arrivedMs) {
  const arrivedS = arrivedMs / 1000;
  offsetS = Math.max(clockS - arrivedS, offsetS - DRIFT * (arrivedS - notedS));
  notedS = arrivedS;
}

export function forgetClock() {
  offsetS = -Infinity;
}

// Returns the moment of an event on beatlight's clock, or null until that has been read.
export const timeOf = (event) => (Number.isFinite(offsetS) ? event.timeStamp / 1000 + offsetS : null);
