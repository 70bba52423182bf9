/**
 * What waitfree throws when a program breaks one of its rules. Any other TypeError or RangeError from waitfree's code was
 * thrown by the engine, and is a fault of ours.
 */
export class Misuse extends TypeError {}
