/**
 * Files and folders as bytes or text: which format they have, and what limits apply. Nothing here
 * knows rows.
 */
package dev.edgewise.jobs.read.file;
