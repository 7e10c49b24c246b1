/**
 * What the columns of a table or the axes of an array mean, and how its rows become series. Where
 * two layouts are plausible, it asks.
 */
package dev.edgewise.jobs.read.layout;
