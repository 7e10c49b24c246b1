/**
 * The first seam: how a state advances, given a network. A new model is one class that implements
 * Dynamics.
 */
package dev.edgewise.dynamics;
