/**
 * The DJL network, the settings of its training, and the batches it is trained on. Both engines
 * build on this and nothing here knows them.
 */
package dev.edgewise.neural.net;
