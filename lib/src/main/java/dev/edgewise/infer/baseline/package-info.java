/**
 * The methods that the paper compares against, least squares and Langevin sampling. Each is a
 * Method like any other.
 */
package dev.edgewise.infer.baseline;
