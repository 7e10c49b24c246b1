/** The command ask: it puts a question to the draws of a stored run. */
package dev.edgewise.jobs.ask;
