package io.simplexq.model.deployment;

import java.util.Locale;

/** A kind of request that is counted, predicted and shown by itself. */
public enum RequestClass {
  HOT,
  COLD;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Such as "Hot requests". */
  public String title() {
    return name().charAt(0) + label().substring(1) + " requests";
  }
}
