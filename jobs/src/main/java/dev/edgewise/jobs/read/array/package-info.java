/**
 * Files of arrays. A reader for each format lists its {@link
 * dev.edgewise.jobs.read.array.StoredArray}s, and the rest finds the recording among them, whatever
 * the format was.
 */
package dev.edgewise.jobs.read.array;
