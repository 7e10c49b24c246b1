/** From raw oscillating signals to phases. Nothing here knows a network. */
@NullMarked
package dev.edgewise.signal;

import org.jspecify.annotations.NullMarked;
