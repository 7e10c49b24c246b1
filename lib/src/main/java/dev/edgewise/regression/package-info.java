/**
 * The one-step likelihood, which the baselines, the calibrated sampler and the checks of a fit all
 * share. For dynamics that are linear in the network it is a regression.
 */
package dev.edgewise.regression;
