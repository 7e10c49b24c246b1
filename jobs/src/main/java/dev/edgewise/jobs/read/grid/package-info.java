/** Files that describe nodes and networks, power grids among them. None of them holds a series. */
package dev.edgewise.jobs.read.grid;
