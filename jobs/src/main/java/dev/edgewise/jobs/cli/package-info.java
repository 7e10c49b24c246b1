/**
 * The commands, their flags, and what the terminal shows. Each command turns its flags into a
 * config and hands that to a job.
 */
package dev.edgewise.jobs.cli;
