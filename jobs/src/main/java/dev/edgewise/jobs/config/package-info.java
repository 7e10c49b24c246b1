/**
 * From YAML and flags to typed experiments, one for each point of a sweep. Every value remembers
 * where it was written, and nothing untyped travels further in.
 */
package dev.edgewise.jobs.config;
