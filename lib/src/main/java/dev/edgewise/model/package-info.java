/**
 * The built-in models, and the family that answers for each kind of them. A plug-in needs only the
 * package dynamics.
 */
package dev.edgewise.model;
