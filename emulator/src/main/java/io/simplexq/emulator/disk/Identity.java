package io.simplexq.emulator.disk;

import io.simplexq.model.code.Code;
import java.util.Objects;
import java.util.UUID;

/** The cluster that a node belongs to, and its place in that cluster's code. */
public record Identity(UUID cluster, Code code, int node) {
  public Identity {
    Objects.checkIndex(node, code.nodes());
  }
}
