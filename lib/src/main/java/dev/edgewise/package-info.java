/**
 * What every other package needs: the error for a user's mistake, and seeded random numbers.
 * Nothing here knows about networks.
 */
package dev.edgewise;
