/**
 * Finds where a recording is not the same throughout, and cuts it there. It comes before any
 * preparation, so that every model and method sees the same pieces.
 */
package dev.edgewise.prepare.breaks;
