/** What a clock does to a recording: rows that it skips, and summer time. */
package dev.edgewise.jobs.read.time;
