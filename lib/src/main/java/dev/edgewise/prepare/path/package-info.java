/**
 * From a recording to the problem that the methods solve: standard units, and the true states
 * behind the readings. Nothing here knows which method asked.
 */
@NullMarked
package dev.edgewise.prepare.path;

import org.jspecify.annotations.NullMarked;
