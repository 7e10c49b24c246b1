/**
 * A run directory: its manifest, its lock, its tables, and the commit records that say which files
 * count. A chain's output appears whole or not at all.
 */
package dev.edgewise.jobs.store;
