/**
 * From a config to stored chains: the plan, the Spark job that trains it, and the order of a whole
 * run. Analysis and the report come from the packages of those names.
 */
package dev.edgewise.jobs.run;
