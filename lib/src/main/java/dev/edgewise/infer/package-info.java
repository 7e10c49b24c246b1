/**
 * The second seam: a Method turns a problem and a seed into samples. Storage and analysis know only
 * the types here.
 */
package dev.edgewise.infer;
