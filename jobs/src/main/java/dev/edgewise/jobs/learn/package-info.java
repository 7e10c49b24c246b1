/** The Spark job that remakes the weights of the confidence from seeds. */
package dev.edgewise.jobs.learn;
