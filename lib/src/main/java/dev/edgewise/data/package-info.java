/**
 * Observed series, their nodes, and weighted networks. Entry (i, j) of a network is the effect of
 * source j on target i.
 */
package dev.edgewise.data;
