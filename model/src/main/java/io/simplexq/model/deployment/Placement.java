package io.simplexq.model.deployment;

import io.simplexq.model.code.Code;
import java.util.List;

/**
 * Maps places to nodes. A <em>place</em> is a position in a stripe, from 0: a row of the code's
 * generator matrix. Implementations are immutable values.
 */
public interface Placement {
  Code code();

  int nodes();

  /**
   * The node at each place of a stripe. They are distinct. The caller must not change the array.
   */
  int[] nodesOf(long stripe);

  String nodeName(int node);

  int nodeNamed(String name);

  /** The one node of that name, or the nodes of that host. */
  default List<Integer> nodesNamed(String name) {
    return List.of(nodeNamed(name));
  }
}
