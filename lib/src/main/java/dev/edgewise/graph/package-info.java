/**
 * Weighted networks, and the random families that experiments draw them from. Entry (i, j) is the
 * effect of source j on target i.
 */
package dev.edgewise.graph;
