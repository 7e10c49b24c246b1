/**
 * Paths on any Hadoop file system, and the few ways in which we write to one. Nothing here relies
 * on a rename being atomic.
 */
package dev.edgewise.jobs.fs;
