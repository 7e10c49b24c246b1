/**
 * Power grids as second-order Kuramoto networks: their weights, steady state and response to a cut.
 * It also holds the verdict on which lines have failed.
 */
package dev.edgewise.grid;
