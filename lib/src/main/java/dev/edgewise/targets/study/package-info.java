/**
 * Studies with subjects and conditions: every family's regression, cut into layers whose weights
 * scatter about the population's. It has their sampler, but no chain.
 */
package dev.edgewise.targets.study;
