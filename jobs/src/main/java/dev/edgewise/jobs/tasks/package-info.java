/** Runs tasks, on Spark or on this JVM's threads. Training and analysis know nothing of which. */
package dev.edgewise.jobs.tasks;
