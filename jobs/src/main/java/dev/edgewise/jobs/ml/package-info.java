/**
 * Edgewise as an MLlib pipeline stage. A fit is an ordinary run of the job on the caller's Spark
 * session.
 */
package dev.edgewise.jobs.ml;
