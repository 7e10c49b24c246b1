/** The job behind {@code predict}: from a stored run and a request to a table of forecasts. */
package dev.edgewise.jobs.predict;
