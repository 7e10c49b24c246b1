package dev.edgewise.data;

import java.io.Serializable;

/**
 * Whose a series is, and under what condition it was recorded. Either is empty if it is not known.
 */
public record Membership(String subject, String condition) implements Serializable {
  public static final Membership NONE = new Membership("", "");
}
