package io.simplexq.model.deployment;

import java.util.Locale;

/** Which copies a node takes back once their request is complete. */
public enum CancelMode {
  /** Even the one in service, as in the paper. */
  ALL,
  /** Only those that have not entered service, as on a disk. */
  WAITING,
  /** Every copy is served, as in Ceph. */
  NONE;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
