/**
 * Finds what acts on a recording besides its network: cycles, a shared course, hidden drivers, long
 * delays and the troubles of its noise. Each must pay its way beside a fitted network.
 */
package dev.edgewise.prepare.surroundings;
