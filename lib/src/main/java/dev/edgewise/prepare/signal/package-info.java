/** From raw oscillating signals to phases. Nothing here knows a network. */
@NullMarked
package dev.edgewise.prepare.signal;

import org.jspecify.annotations.NullMarked;
