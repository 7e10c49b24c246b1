/**
 * Standard units, and the way back from them for all that a chain emits. Nothing here chooses
 * anything from the data.
 */
package dev.edgewise.prepare.units;
