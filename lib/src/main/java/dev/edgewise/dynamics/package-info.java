/**
 * What a plug-in implements: how a state advances, given a network. The rest evaluates and
 * differentiates those formulas.
 */
package dev.edgewise.dynamics;
