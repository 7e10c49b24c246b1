/**
 * Decides how a command starts on this machine, for the script {@code submit/edgewise}. It runs
 * before every command with nothing but the jar, so it loads few classes, and none of Spark's.
 */
package dev.edgewise.jobs.launch;
